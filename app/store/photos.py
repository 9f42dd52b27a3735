"""Photos of an audit's components."""

from sqlalchemy import Connection

from app.audit.model import Photo
from app.exchange.photos import CleanPhoto
from app.store.change import Change
from app.store.files import read_file, store_file
from app.store.tree import load_branch


def add_photo(change: Change, component_id: str, clean: CleanPhoto) -> Photo:
    photo = Photo(
        digest=store_file(change, clean.large), small_digest=store_file(change, clean.small)
    )
    change.add(photo, component_id)
    return photo


def read_photo(connection: Connection, project_id: str, photo_id: str, small: bool) -> bytes:
    """Only a photo that is in the project now, and no other file of it."""
    photo = load_branch(connection, project_id, photo_id).get(Photo, photo_id)
    return read_file(connection, project_id, photo.small_digest if small else photo.digest)
