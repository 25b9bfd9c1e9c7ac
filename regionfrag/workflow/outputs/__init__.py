"""What a run returns, and its folder of files: saving, opening again and exporting."""
