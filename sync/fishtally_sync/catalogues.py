"""The one place in this package that names the kinds of survey."""

from fishtally_sync import creel, index, weir

CATALOGUES = {
    catalogue.kind: catalogue for catalogue in (creel.CATALOGUE, index.CATALOGUE, weir.CATALOGUE)
}
