"""Pictures of results, drawn without a display or a graphics driver."""
