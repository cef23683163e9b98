"""From config files to validated scenarios, with the promoters and matrices that they name."""
