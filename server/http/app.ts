// The HTTP side of the master. Building it is apart from listening.
import fastifyCookie from "@fastify/cookie";
import fastifyWebsocket from "@fastify/websocket";
import fastify, {
  LogController,
  type FastifyBaseLogger,
  type FastifyInstance,
  type RouteOptions,
} from "fastify";
import { serializerCompiler, validatorCompiler } from "fastify-type-provider-zod";
import { MAX_FRAME_SIZE } from "#protocol";
import { auditRequests } from "./auditing.ts";
import { authenticate } from "./authentication.ts";
import type { AppOptions } from "./context.ts";
import { answerError } from "./errors.ts";
import { withWholeFileName } from "./file-addresses.ts";
import { MAX_CONNECTIONS, MAX_JSON_BYTES, MAX_PARAMETER_LENGTH, MAX_REQUEST_MS } from "./limits.ts";
import { OpenRequests } from "./open-requests.ts";
import { describeApi } from "./openapi.ts";
import { SYSTEM_PREFIX } from "./route-summaries.ts";
import { auditRoutes } from "./routes/audit.ts";
import { backupRoutes } from "./routes/backup.ts";
import { boardRoutes } from "./routes/boards.ts";
import { credentialRoutes } from "./routes/credentials.ts";
import { driveRoutes } from "./routes/drives.ts";
import { erasedFileRoutes } from "./routes/erased-files.ts";
import { eventRoutes } from "./routes/events.ts";
import { fifoRoute } from "./routes/fifo.ts";
import { fileRoutes } from "./routes/files.ts";
import { imageRoutes } from "./routes/images.ts";
import { masterRoutes } from "./routes/master.ts";
import { menuRoutes } from "./routes/menus.ts";
import { messageRoutes } from "./routes/messages.ts";
import { monitoringRoutes } from "./routes/monitoring.ts";
import { overviewRoutes } from "./routes/overview.ts";
import { pageRoutes } from "./routes/page.ts";
import { segmentUpkeepRoutes } from "./routes/segment-upkeep.ts";
import { segmentRoutes } from "./routes/segments.ts";
import { sessionRoutes } from "./routes/session.ts";
import { snapshotRoutes } from "./routes/snapshots.ts";
import { jobRoutes, printerRoutes } from "./routes/spool.ts";
import { systemProgramRoutes } from "./routes/system-programs.ts";
import { systemRoutes } from "./routes/systems.ts";
import { userRoutes } from "./routes/users.ts";

const SYSTEM_ROUTES = [
  sessionRoutes,
  overviewRoutes,
  eventRoutes,
  auditRoutes,
  menuRoutes,
  fifoRoute,
  boardRoutes,
  segmentRoutes,
  segmentUpkeepRoutes,
  fileRoutes,
  erasedFileRoutes,
  imageRoutes,
  driveRoutes,
  snapshotRoutes,
  backupRoutes,
  userRoutes,
  systemProgramRoutes,
  credentialRoutes,
  jobRoutes,
  printerRoutes,
  messageRoutes,
  masterRoutes,
  systemRoutes,
];

const SECURITY_HEADERS = {
  // The Z80 is WebAssembly made at run time, and xterm.js writes style elements.
  "content-security-policy": [
    "default-src 'self'",
    "script-src 'self' 'wasm-unsafe-eval'",
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data:",
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
  ].join("; "),
  "x-content-type-options": "nosniff",
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-resource-policy": "same-origin",
  "referrer-policy": "same-origin",
};

export async function buildApp(options: AppOptions): Promise<FastifyInstance> {
  const log: FastifyBaseLogger = options.log;
  const app = fastify({
    loggerInstance: log,
    // A sign-in link's token is in its URL.
    logController: new LogController({ disableRequestLogging: true }),
    bodyLimit: MAX_JSON_BYTES,
    routerOptions: { maxParamLength: MAX_PARAMETER_LENGTH },
    rewriteUrl: ({ url = "/" }) => withWholeFileName(url),
    forceCloseConnections: true,
    requestTimeout: MAX_REQUEST_MS,
    trustProxy: options.trustedProxies?.length ? [...options.trustedProxies] : false,
  });
  app.server.maxConnections = MAX_CONNECTIONS;
  app.decorate("declaredRoutes", [] as RouteOptions[]);
  app.addHook("onRoute", (route) => void app.declaredRoutes.push(route));
  app.setValidatorCompiler(validatorCompiler);
  app.setSerializerCompiler(serializerCompiler);
  app.setErrorHandler(answerError);
  app.setNotFoundHandler((_request, reply) =>
    reply.code(404).send({ error: "missing", message: "There is no such page." }),
  );

  await app.register(fastifyCookie);
  await app.register(fastifyWebsocket, {
    options: { maxPayload: MAX_FRAME_SIZE },
    errorHandler(error, socket, request) {
      request.log.warn({ reason: error.message }, "a slave's connection failed");
      socket.close();
    },
  });
  const openRequests = new OpenRequests();
  app.addHook("onRequest", (request, reply, next) => {
    void reply.headers(SECURITY_HEADERS);
    // The page's files replace this with their own.
    void reply.header("cache-control", "no-store");
    authenticate(request, reply, options);
    if (request.visit) {
      openRequests.add(request, reply);
    }
    next();
  });

  auditRequests(app);
  await describeApi(app);
  await app.register(pageRoutes);
  await app.register(monitoringRoutes, options);
  for (const routes of SYSTEM_ROUTES) {
    await app.register(routes, { ...options, prefix: SYSTEM_PREFIX });
  }
  return app;
}
