import { expect, test } from "vitest";
import { bearer, call } from "../../support/http.ts";
import { startTestMaster } from "../../support/running-master.ts";

test("the OpenAPI description has every route of a system, with each of its parameters", async () => {
  const master = await startTestMaster();
  const response = await call(master, "api/openapi.json", { headers: bearer(master.token) });
  const { paths, servers } = await response.json();
  expect(new URL(servers[0].url, response.url).href).toBe(master.url);

  const routes = master.app.declaredRoutes.filter(
    ({ url, method, websocket }) => url.startsWith("/systems/") && method !== "HEAD" && !websocket,
  );
  const operations = routes.map(({ url, method }) => {
    const operation = paths[url.replace(/:(\w+)/g, "{$1}")][String(method).toLowerCase()];
    const inPath = operation.parameters.filter((parameter) => parameter.in === "path");
    expect(inPath.map(({ name }) => `:${name}`).sort(), url).toEqual(url.match(/:\w+/g)!.sort());
    return operation;
  });
  const identifiers = operations.flatMap(({ operationId }) => operationId ?? []);
  expect(new Set(identifiers).size).toBe(identifiers.length);

  const create = paths["/systems/{system}/api/segments"].post;
  expect(create).toMatchObject({ operationId: "createASegment", description: "For operators." });
  expect(create.requestBody.content["application/json"].schema.required).toEqual([
    "name",
    "kind",
    "size",
  ]);
  expect(Object.keys(create.responses)).toEqual(["201", "default"]);
  const upload = paths["/systems/{system}/api/segments/{segment}/files/{name}"].put;
  expect(Object.keys(upload.requestBody.content)).toEqual(["application/octet-stream"]);
});
