"""The physics engines, one file each, behind the seam in `backend`. Imported only on demand."""
