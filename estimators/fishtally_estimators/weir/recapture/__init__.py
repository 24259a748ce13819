"""Two-sample mark-recapture, stratified in time."""
