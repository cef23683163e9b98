"""What each figure of the paper claims, measured from the cubes."""
