"""What is written from finished cubes: claims, designs and the explorer."""
