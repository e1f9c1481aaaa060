"""Projects may hold shapes, prices and the source of their flows.

No table changes, and older documents read as they are. The new number makes an older Wardwalk refuse the
database at the start, where it would otherwise fail on the first project that it opened.
"""

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    pass
