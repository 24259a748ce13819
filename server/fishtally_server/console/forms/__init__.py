"""Forms made from pydantic models, so that a new setting or field needs no page of its own.

    form = Form(Section, await Choices.load(visit, Section), stored_fields)
    section = form.submit(visit.form)  # None if anything is wrong; the form then shows why

A template shows it with the `fields(form)` macro of console/forms.html.
"""

from fishtally_server.console.forms.choices import Choices
from fishtally_server.console.forms.form import Form

__all__ = ["Choices", "Form"]
