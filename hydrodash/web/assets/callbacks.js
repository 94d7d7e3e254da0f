// Callbacks on their way to the server and back: answers that come late, or not at all.
(() => {
  let calls = 0;
  const lastSetBy = new Map(); // for each callback and property, the newest call that has set it

  // Answers can come out of order. Dash drops an overtaken call's plain outputs, but still applies its
  // ALL outputs and its set_props, which would leave the page showing the result of older inputs.
  const dropOvertaken = (changes, callback, call) => {
    for (const [id, props] of Object.entries(changes ?? {})) {
      for (const prop of Object.keys(props)) {
        const key = `${callback} ${id} ${prop}`;
        if (lastSetBy.get(key) > call) delete props[prop];
        else lastSetBy.set(key, call);
      }
      if (!Object.keys(props).length) delete changes[id];
    }
  };

  // A store keeps only the last of two values that arrive together, so changes of address queue here.
  const addressOrders = ((window.hydrodash ??= {}).addressOrders = []);

  // Dash says nothing on screen when a callback does not reach the server.
  const offline = (lost) => document.getElementById("shell-offline")?.toggleAttribute("hidden", !lost);

  const fetch = window.fetch;
  window.fetch = async (resource, options) => {
    if (!String(resource).includes("_dash-update-component")) return fetch(resource, options);
    const call = ++calls;
    const callback = JSON.parse(options.body).output;
    const response = await fetch(resource, options).catch((error) => {
      offline(true);
      throw error;
    });
    offline(response.status >= 502);
    const read = response.json.bind(response);
    response.json = async () => {
      const answer = await read();
      for (const changes of [answer.response, answer.sideUpdate]) dropOvertaken(changes, callback, call);
      const order = answer.sideUpdate?.["shell-remember"]?.data;
      if (order) addressOrders.push(order);
      return answer;
    };
    return response;
  };
})();
