"""What a reader does on a page, in Playwright."""


def settle(page):
    """Wait for the sentences of the open entry."""
    page.wait_for_selector("#entry[aria-busy=true]", state="detached")
    return page


def list_verbs(page):
    return page.locator("#verbs span").all_inner_texts()


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def download_decisions(page):
    with page.expect_download() as download:
        page.click("#save")
    return download.value.path()
