"""The stages between VTK data and a Model, which `io.read` puts together."""
