"""How times look on the pages."""

from datetime import UTC, datetime

from markupsafe import Markup

from app.model.wording import moment


def when(time: datetime) -> Markup:
    """The browser rewrites this into local time."""
    return Markup('<time datetime="{}">{}</time>').format(time.astimezone(UTC).isoformat(), moment(time))
