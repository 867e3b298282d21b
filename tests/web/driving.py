"""Short ways to work the page."""


def choose_file(page, picker, name, content):
    page.set_input_files(picker, {"name": name, "mimeType": "text/plain", "buffer": content})


def downloaded(page, button):
    with page.expect_download() as download:
        page.click(button)
    return download.value.suggested_filename, download.value.path()


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def go_to(page, screen):
    page.get_by_role("link", name=screen, exact=True).first.click()


def correct(page, word, form):
    page.locator("#result span").get_by_text(word, exact=True).last.click()
    page.fill("#other-form", form)
    page.press("#other-form", "Enter")
    page.locator("#result .decided", has_text=form).first.wait_for()


def hold_answers(page, path):
    """Requests to `path` wait until the function that this gives is called."""
    held = []
    page.route(path, lambda route: held.append(route))

    def release():
        while not held:
            page.wait_for_timeout(10)
        page.route(path, lambda route: route.continue_())
        for route in held:
            route.continue_()

    return release


def is_in_sight(page, selector):
    """Whether its middle is within the window, with nothing over it."""
    return page.locator(selector).evaluate("""element => {
        const {left, top, width, height} = element.getBoundingClientRect();
        return element.contains(document.elementFromPoint(left + width / 2, top + height / 2));
    }""")
