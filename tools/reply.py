"""The part of the page on the right of reply that depends on where the book is published."""

from tools.standalone import repository

FORM = "contest-a-finding.yml"


def where() -> str:
    """Say where to contest a finding, with a link if the repository's address is known."""
    form = "**Contest a finding**"
    if address := repository():
        form = f"[{form}]({address}/issues/new?template={FORM})"
    return f"Open an issue in the project's repository, with the form {form}. Issues are public."
