"""Why fewer colors cannot work: a core, which needs the colors and can spare nothing."""
