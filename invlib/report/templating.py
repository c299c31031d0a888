"""The Jinja templates of the reports. They escape everything that is not `Markup`."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from invlib.audit.typeset import parse
from invlib.files import printable


def _printable(value: object) -> object:
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


@cache
def _environment() -> Environment:
    return Environment(
        loader=PackageLoader("invlib.report"),
        autoescape=True,
        finalize=_printable,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )


def render(template: str, /, **values: object) -> Markup:
    """Fill in the template of this name."""
    return Markup(_environment().get_template(f"{template}.html.jinja").render(values))


def typeset(text: str) -> Markup:
    """Set the mathematics between dollar signs as HTML, which needs no script.

    >>> print(typeset("$t_1 < 2$"))  # doctest: +ELLIPSIS
    <span ...><var>t</var><sub>1</sub> &lt; 2</span>
    """
    return Markup(render("typeset", parts=parse(text)).strip())
