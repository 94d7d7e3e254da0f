"""Requests for every callback of the app, with the values that its pages really hold."""

import json
from urllib.parse import parse_qsl, urlsplit

from hydrodash.web.pages import find_pages
from hydrodash.web.regions import REGIONS

UPDATE, DRAW = "/_dash-update-component", "/_regions"


def server_callbacks(app):
    return {key: entry for key, entry in app.callback_map.items() if "callback" in entry}


def name_of(entry):
    function = entry["callback"]
    return f"{function.__module__.removeprefix('hydrodash.web.')}.{function.__name__}"


def _key(id):
    return json.dumps(id, sort_keys=True, separators=(",", ":")) if isinstance(id, dict) else id


def _dicts(tree):
    if isinstance(tree, dict):
        yield tree
        tree = list(tree.values())
    for branch in tree if isinstance(tree, list) else ():
        yield from _dicts(branch)


class Screen:
    """The properties of the components on one page, as a browser would keep them."""

    def __init__(self):
        self.props, self.links = {}, set()

    def take(self, answer):
        for id, props in {**answer.get("response", {}), **answer.get("sideUpdate", {})}.items():
            self.props.setdefault(id, {}).update(props)
        for props in (node["props"] for node in _dicts(answer) if "namespace" in node and "props" in node):
            if "id" in props:
                self.props.setdefault(_key(props["id"]), {}).update(props)
            self.links.add(props.get("href") or "")

    def _matching(self, id):
        """The ids on the screen that fit an id or a pattern, and whether the pattern takes them all."""
        if not id.startswith("{") or not any(isinstance(part, list) for part in json.loads(id).values()):
            return [json.loads(id) if id.startswith("{") else id], False
        pattern = json.loads(id)
        ids = [json.loads(other) for other in self.props if other.startswith("{")]
        fitting = [
            other
            for other in ids
            if other.keys() == pattern.keys()
            and all(isinstance(part, list) or other[name] == part for name, part in pattern.items())
        ]
        return fitting, ["ALL"] in pattern.values()

    def ids(self, dependency):
        return [_key(id) for id in self._matching(dependency["id"])[0] if _key(id) in self.props]

    def draw(self, client):
        """Let the regions fill the page in. Returns the request."""
        fields = {}
        for field in (field for each in REGIONS.values() for field in (each.anchor, *each.fields)):
            ids, is_list = self._matching(field.component_id_str())
            values = [self.props.get(_key(id), {}).get(field.component_property) for id in ids]
            names = [name for id in ids for name in id.values()] if is_list else None
            fields[str(field)] = dict(zip(names, values, strict=True)) if is_list else values[0]
        body, shown = {"query": self.props["shell-query"]["data"], "fields": fields, "shown": {}}, {}
        while True:
            answer = client.post(DRAW, json=body | {"shown": shown}).json
            for id, props in answer["changes"]:
                self.take({"response": {_key(id): props}})
            if not answer["more"]:
                return body
            shown = answer["shown"]

    def request(self, key, entry, trigger=None, values=None):
        """The body that a browser sends when `trigger`, an id and a property, changes."""

        def filled(id, name, with_value=True):
            ids, is_list = self._matching(id)
            items = [{"id": each, "property": name} for each in ids or [id] * (not is_list)]
            for item in items if with_value else ():
                known = self.props.get(_key(item["id"]), {}).get(name)
                clicked = 1 if name == "n_clicks" and trigger == (_key(item["id"]), name) else known
                item["value"] = (values or {}).get(f"{_key(item['id'])}.{name}", clicked)
            return items if is_list else items[0]

        several = isinstance(entry["output"], list | tuple)
        outputs = [
            filled(output.component_id_str(), output.component_property, with_value=False)
            for output in (entry["output"] if several else [entry["output"]])
        ]
        return {
            "output": key,
            "outputs": outputs if several else outputs[0],
            "inputs": [filled(each["id"], each["property"]) for each in entry["inputs"]],
            "state": [filled(each["id"], each["property"]) for each in entry["state"]],
            "changedPropIds": [".".join(trigger)] if trigger else [],
        }


def crawl(app, client, query, values):
    """Open each page and each tab that it links to. Give (name, body) for each input of each callback,
    and the request for each page's regions.

    `values` stand in for what a user would type or click, by "id.property".
    """
    callbacks = server_callbacks(app)
    (router,) = (key for key, entry in callbacks.items() if name_of(entry) == "shell.draw_page")
    waiting, seen, requests, drawings = [(page, None) for page in find_pages()], set(), [], []
    while waiting:
        page, tab = place = waiting.pop()
        seen.add(place)
        screen = Screen()
        address = {"path": f"/{page}", "query": query | ({"tab": tab} if tab else {}), "moves": 0}
        screen.props["shell-address"] = {"data": address}
        screen.take(client.post(UPDATE, json=screen.request(router, callbacks[router])).json)
        drawings.append(screen.draw(client))
        _settle(screen, client, {key: entry for key, entry in callbacks.items() if key != router})

        tabs = {
            dict(parse_qsl(urlsplit(link).query)).get("tab") for link in screen.links if f"/{page}?" in link
        }
        tabs |= {node["value"] for node in _dicts(screen.props.get(f"{page}-tab")) if "value" in node}
        waiting += [(page, name) for name in tabs if name and (page, name) not in {*seen, *waiting}]
        for key, entry in callbacks.items():
            for each in entry["inputs"]:
                for id in screen.ids(each)[:2] if each["id"] != "shell-query" else ():
                    requests.append(
                        (name_of(entry), screen.request(key, entry, (id, each["property"]), values))
                    )

    # Callbacks whose components appear only after some action still get a request, with empty values.
    reached = {body["output"] for _name, body in requests}
    screen = Screen()
    screen.props["shell-query"] = {"data": query}
    for key, entry in callbacks.items():
        for each in entry["inputs"] if key not in reached else ():
            requests.append(
                (name_of(entry), screen.request(key, entry, (each["id"], each["property"]), values))
            )
    return list({(name, *body["changedPropIds"]): (name, body) for name, body in requests}.values()), drawings


def _settle(screen, client, callbacks):
    """Let the callbacks that hang on stores and timers fill the page in."""
    done = set()
    for _round in range(4):
        for key, entry in callbacks.items():
            automatic = [each for each in entry["inputs"] if each["property"] in ("data", "n_intervals")]
            present = all(screen.ids(each) or each["id"].startswith("{") for each in entry["inputs"])
            body = screen.request(key, entry) if automatic and present else None
            if body and (state := json.dumps([key, body["inputs"]])) not in done:
                done.add(state)
                screen.take(client.post(UPDATE, json=body).get_json(silent=True) or {})
