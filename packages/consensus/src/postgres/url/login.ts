import type { EventEmitter } from 'node:events';
import { messageOf } from '@varve/base';
import { badSetting, choice, type UrlSettings } from './settings.ts';

const METHODS = ['password', 'md5', 'scram-sha-256', 'none', 'gss', 'sspi', 'oauth'];

/** How a server may authenticate this client. */
export interface LoginRules {
  readonly channelBinding: 'disable' | 'prefer' | 'require';
  /** The methods that `require_auth` allows, or undefined if any method will do. */
  readonly methods: readonly string[] | undefined;
}

export function loginRulesOf(settings: UrlSettings): LoginRules {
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
 * Holds one login to the rules, since pg answers whatever a server asks for.
 *
 * Only pg's internal events tell which method a server uses. If a later pg renames them, the guard sees no method, and
 * then `beforePassword` refuses the login.
 */
export class LoginGuard {
  readonly #rules: LoginRules;
  readonly #hangUp: () => void;
  #hasSeenMethod = false;
  #completed = 'none';
  #isBound = false;
  #problem: string | undefined;

  /** `hangUp` closes the socket at once, so that no password leaves. */
  constructor(rules: LoginRules, hangUp: () => void) {
    this.#rules = rules;
    this.#hangUp = hangUp;
  }

  /** Listens to pg's `connection`, ahead of pg itself. */
  watch(connection: EventEmitter | undefined): void {
    const onRequest = (method: string): void => {
      this.#hasSeenMethod = true;
      // SCRAM counts only once the server has sent its proof, which pg checks.
      if (method !== 'scram-sha-256') this.#completed = method;
      this.#check(method);
    };
    connection?.prependListener('authenticationCleartextPassword', () => onRequest('password'));
    connection?.prependListener('authenticationMD5Password', () => onRequest('md5'));
    connection?.prependListener('authenticationSASL', ({ mechanisms }: { mechanisms?: string[] }) => {
      // pg takes this mechanism whenever it is offered, and fails if there is no TLS to bind to.
      this.#isBound = mechanisms?.includes('SCRAM-SHA-256-PLUS') === true;
      onRequest('scram-sha-256');
    });
    connection?.prependListener('authenticationSASLFinal', () => {
      this.#completed = 'scram-sha-256';
    });
  }

  /** Throws unless pg may be given the password. */
  beforePassword(): void {
    const { channelBinding, methods } = this.#rules;
    if (!this.#hasSeenMethod && (channelBinding === 'require' || methods)) {
      this.#refuse('require_auth and channel_binding cannot be checked with this version of pg');
    }
    if (this.#problem) throw new Error(this.#problem);
  }

  /** Throws unless the login that pg has finished kept the rules. A server may let a client in without asking. */
  afterLogin(): void {
    this.#check(this.#completed);
    if (this.#problem) throw new Error(this.#problem);
  }

  /** The rule that made a login fail with this error, if any. */
  problemBehind(error: unknown): string | undefined {
    const cannotBind = this.#rules.channelBinding === 'require' && messageOf(error).includes('does not support SSL');
    return cannotBind ? `channel_binding is required. ${messageOf(error)}` : this.#problem;
  }

  #check(method: string): void {
    const { channelBinding, methods } = this.#rules;
    if (channelBinding === 'require' && !(this.#isBound && method === 'scram-sha-256')) {
      this.#refuse('channel_binding is required, but the server does not authenticate by SCRAM over TLS');
    } else if (methods && !methods.includes(method)) {
      this.#refuse(`require_auth does not allow the server's method, which is ${method}`);
    }
  }

  #refuse(problem: string): void {
    this.#problem ??= problem;
    this.#hangUp();
  }
}
