"""Short views of the JSON of `ftq diff`."""


def changes(document):
    return [(change["kind"], change["name"], change["change"]) for change in document["changes"]]


def tops(document):
    return {top["name"]: top for top in document["tops"]}


def alone(top):
    return {cause["name"]: cause["alone"] for cause in top["causes"]}


def events(sets):
    return [one["events"] for one in sets]
