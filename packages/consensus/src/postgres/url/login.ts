import type { EventEmitter } from 'node:events';
import { badSetting, choice, type Settings } from './settings.ts';

const METHODS = ['password', 'md5', 'scram-sha-256', 'none', 'gss', 'sspi', 'oauth'];

/** How a server may authenticate this client. */
export interface LoginRules {
  readonly channelBinding: 'disable' | 'prefer' | 'require';
  /** The methods that `require_auth` allows, or undefined if any method will do. */
  readonly methods: readonly string[] | undefined;
}

export function loginRulesOf(settings: Settings): LoginRules {
  const channelBinding = choice(settings, 'channel_binding', ['disable', 'prefer', 'require']) ?? 'disable';
  const listed = settings.values.get('require_auth')?.split(',');
  if (!listed) return { channelBinding, methods: undefined };
  const isNegated = listed[0].startsWith('!');
  if (!listed.every((method) => method.startsWith('!') === isNegated && METHODS.includes(method.replace('!', '')))) {
    throw badSetting('require_auth', `is not valid; list some of ${METHODS.join(', ')}, all with a ! or all without`);
  }
  return { channelBinding, methods: isNegated ? METHODS.filter((method) => !listed.includes(`!${method}`)) : listed };
}

/**
 * Watches the messages of pg's `connection` until its login ends, since pg answers whatever a server asks for.
 * `refuse` is called before pg sees the message, and must close the socket, so that no password leaves.
 */
export function guardLogin(connection: EventEmitter, rules: LoginRules, refuse: (problem: string) => void): void {
  const { channelBinding, methods } = rules;
  if (channelBinding !== 'require' && !methods) return;
  let completed = 'none';
  let isBound = false;
  const check = (method: string): void => {
    if (channelBinding === 'require' && !(isBound && method === 'scram-sha-256')) {
      refuse('channel_binding is required, but the server does not authenticate by SCRAM over TLS');
    } else if (methods && !methods.includes(method)) {
      refuse(`require_auth does not allow the server's method, which is ${method}`);
    }
  };
  const onPassword = (method: string): void => {
    completed = method;
    check(method);
  };
  connection.prependListener('authenticationCleartextPassword', () => onPassword('password'));
  connection.prependListener('authenticationMD5Password', () => onPassword('md5'));
  connection.prependListener('authenticationSASL', ({ mechanisms }: { mechanisms: string[] }) => {
    // pg takes this mechanism whenever it is offered, and fails if there is no TLS to bind to.
    isBound = mechanisms.includes('SCRAM-SHA-256-PLUS');
    check('scram-sha-256');
  });
  // SCRAM counts only once the server has sent its proof, which pg checks.
  connection.prependListener('authenticationSASLFinal', () => {
    completed = 'scram-sha-256';
  });
  connection.prependOnceListener('readyForQuery', () => check(completed));
}
