"""Raw acceleration to Actiwatch counts, block by block."""
