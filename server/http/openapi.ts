// The OpenAPI description, made from the schemas that the routes are checked against.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fastifySwagger, { type SwaggerTransform } from "@fastify/swagger";
import type { FastifyInstance, FastifySchema, RouteOptions } from "fastify";
import { jsonSchemaTransform } from "fastify-type-provider-zod";
import { DEFAULT_SYSTEM } from "#protocol";
import { PACKAGE_ROOT } from "../package-root.ts";
import type { RouteAccess } from "./context.ts";
import { summaryOf, SYSTEM_PREFIX, topicOf } from "./route-summaries.ts";

interface ObjectSchema {
  readonly properties?: object;
  readonly required?: readonly string[];
}

const WHO_MAY: Readonly<Record<RouteAccess, string>> = {
  public: "Needs no sign-in.",
  account: "For any account, within its rights.",
  operator: "For operators.",
};

const FAILURE = {
  description: "A refusal or a failure",
  type: "object",
  required: ["error", "message"],
  properties: {
    error: { type: "string", description: "A word for programs, such as missing or in-use" },
    message: { type: "string", description: "A sentence for people" },
  },
};

const NO_JSON = { description: "Done. The answer is a file, a stream or empty.", type: "null" };

const BYTES = {
  consumes: ["application/octet-stream"],
  body: { type: "string", contentMediaType: "application/octet-stream" },
};

/** The prefix's parameter is in no route's own schema. */
function withSystem({ properties, required = [] }: ObjectSchema = {}): object {
  return {
    type: "object",
    properties: { system: { type: "string", examples: [DEFAULT_SYSTEM] }, ...properties },
    required: ["system", ...required],
  };
}

/** "List a snapshot's files" gives listASnapshotsFiles. */
function identifierFor(summary: string): string {
  return summary
    .toLowerCase()
    .replaceAll("'", "")
    .replace(/\W+(\w?)/g, (_gap, letter: string) => letter.toUpperCase());
}

function describe(route: RouteOptions, schema: FastifySchema): FastifySchema {
  const { access = "operator" } = route.config ?? {};
  const method = String(route.method);
  const summary = summaryOf(method, route);
  const takesBytes = route.bodyLimit !== undefined && schema.body === undefined;
  return {
    ...schema,
    ...(takesBytes ? BYTES : {}),
    summary,
    operationId: summary && identifierFor(summary),
    description: WHO_MAY[access],
    tags: [topicOf(method, route) ?? "Server"],
    security: access === "public" ? [] : [{ token: [] }],
    params: route.url.startsWith(SYSTEM_PREFIX)
      ? withSystem(schema.params as ObjectSchema | undefined)
      : schema.params,
    response: {
      ...(schema.response ?? { "2xx": NO_JSON }),
      default: FAILURE,
    },
  };
}

const transform: SwaggerTransform = (document) => {
  const { route, url } = document;
  const { schema = {} } = jsonSchemaTransform(document);
  // The pages are no API, and docs/protocol.md describes the WebSocket.
  const isHidden = schema.hide === true || route.websocket === true || url.endsWith("*");
  return { url, schema: isHidden ? { hide: true } : describe(route, schema) };
};

/** Call before any route is added. */
export async function describeApi(app: FastifyInstance): Promise<void> {
  const manifest = readFileSync(join(PACKAGE_ROOT, "package.json"), "utf8");
  const { name, version, description } = JSON.parse(manifest) as Record<string, string>;
  await app.register(fastifySwagger, {
    stripBasePath: false,
    transform,
    openapi: {
      openapi: "3.1.0",
      info: { title: name ?? "", version: version ?? "", description },
      // Relative to the description's own address, so that it holds under a proxy's sub-path.
      servers: [{ url: "../../.." }],
      components: { securitySchemes: { token: { type: "http", scheme: "bearer" } } },
    },
  });
  app.get(`${SYSTEM_PREFIX}/api/openapi.json`, { config: { access: "account" } }, () =>
    app.swagger(),
  );
}
