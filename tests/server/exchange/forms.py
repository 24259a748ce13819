from html.parser import HTMLParser


class _Form(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.values, self.name, self.inside = {}, None, False
        self.feed(page.text)

    def handle_starttag(self, tag, attributes):
        said = dict(attributes)
        if tag == "form":
            self.inside = said.get("action", "").endswith("/check")
        elif not self.inside:
            return
        elif tag in ("select", "textarea"):
            self.name = said["name"]
        elif tag == "option" and ("selected" in said or self.name not in self.values):
            self.values[self.name] = said["value"]
        elif tag == "input" and (said.get("type") != "checkbox" or "checked" in said):
            self.values[said["name"]] = said.get("value", "on")

    def handle_data(self, data):
        if self.inside and self.lasttag == "textarea":
            self.values.setdefault(self.name, data)


def filled(page):
    """What a browser would post for the form that checks an import again."""
    return _Form(page).values
