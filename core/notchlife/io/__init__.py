"""The boundary: files and VTK data in, results out."""
