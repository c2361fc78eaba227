"""The four steps: Design, Plates, Pipette and Results."""
