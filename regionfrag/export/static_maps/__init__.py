"""Maps for print, as PNG and PDF. Import them only when needed, since matplotlib is slow to import."""
