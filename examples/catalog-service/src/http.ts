import { createServer, type IncomingMessage, type Server } from 'node:http';
import { type ErrorCode, VarveError } from 'varve';
import { parseDefinition } from './definition.ts';
import { warn } from './log.ts';
import { Refusal } from './refusal.ts';
import type { Service } from './service.ts';

const MAX_BODY_BYTES = 1024 * 1024;
const STATUS_OF: { [code in ErrorCode]?: number } = { ConstraintViolation: 409, Fenced: 421, ReadOnly: 421 };

export function createHttpServer(service: Service): Server {
  return createServer(async (request, response) => {
    const [status, body] = await route(service, request).then((result): [number, unknown] => [200, result], toFailure);
    response.writeHead(status, { 'content-type': 'application/json' }).end(`${JSON.stringify(body)}\n`);
  });
}

async function route(service: Service, request: IncomingMessage): Promise<unknown> {
  // Any web page can make a browser send a request to loopback.
  if (request.headers.origin) throw new Refusal(403, 'Requests from web pages are not served.');
  const [path, ...query] = String(request.url).split('?');
  const name = new URLSearchParams(query.join('?')).get('name') ?? '';
  switch (`${request.method} ${path}`) {
    case 'GET /status':
      return service.status();
    case 'GET /objects':
      return service.objects();
    case 'POST /objects':
      return service.create(parseDefinition(await readJson(request)));
    case 'DELETE /objects':
      return service.drop(name);
    case 'GET /plan':
      return service.plan(name);
    case 'POST /promote':
      return service.promote();
    default:
      throw new Refusal(404, 'The routes are /status, /objects, /plan and /promote.');
  }
}

async function readJson(request: IncomingMessage): Promise<unknown> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of request) {
    bytes += chunk.length;
    if (bytes <= MAX_BODY_BYTES) chunks.push(chunk);
  }
  if (bytes > MAX_BODY_BYTES) throw new Refusal(413, `The body is over ${MAX_BODY_BYTES} bytes.`);
  try {
    return JSON.parse(Buffer.concat(chunks).toString());
  } catch {
    throw new Refusal(400, 'The body is not JSON.');
  }
}

function toFailure(error: unknown): [number, unknown] {
  if (error instanceof Refusal) return [error.status, { error: error.message }];
  if (error instanceof VarveError) return [STATUS_OF[error.code] ?? 503, { error: error.message, code: error.code }];
  warn('A request failed', error);
  return [500, { error: 'The request failed. See the log.' }];
}
