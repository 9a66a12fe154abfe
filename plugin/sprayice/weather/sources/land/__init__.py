"""Records of stations on land."""
