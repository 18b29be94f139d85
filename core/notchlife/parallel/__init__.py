"""A model that is spread over ranks. Nothing here knows VTK or MPI: the ranks talk through `ranks.Ranks`."""
