const url = location.search === "?v3" ? "/openapi-v3.json" : "/openapi.json";
// With no validator, the page calls nothing but this server.
const page = SwaggerUIBundle({ url, dom_id: "#docs", validatorUrl: null, tryItOutEnabled: true, onComplete: fillInKeys });

/** The inspector's link names its sandbox. The keys come from the control API, so only to one who may see them. */
async function fillInKeys() {
  const wanted = new URLSearchParams(location.hash.slice(1)).get("sandbox");
  if (wanted === null) return;
  const token = sessionStorage.getItem("adminToken");
  const response = await fetch("/_sandbox/sandboxes", { headers: token ? { Authorization: `Bearer ${token}` } : {} });
  const sandbox = response.ok && (await response.json()).sandboxes.find(({ apiKey }) => apiKey === wanted);
  if (!sandbox) return;
  page.preauthorizeApiKey("apiKey", sandbox.apiKey);
  page.preauthorizeApiKey("secretKey", sandbox.secretKey ?? "any-secret");
}
