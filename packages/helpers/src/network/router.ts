import type { Page } from 'puppeteer-core';
import { targetIdOf, whenReady } from '@limelight/browser';
import { inScope, lineage, type Owner, type Scope } from '@limelight/lifecycle';
import type { RoutedRequest } from '@limelight/model';
import { ignore } from '@limelight/system';
import { holderOf, type Kit } from '../kit';
import { intercept, type Decide } from './interception';
import { allowingOrigin, preflightOf } from './replies';

export interface Route {
  matches(request: RoutedRequest): boolean | Promise<boolean>;
  decide: Decide;
}

interface Registered extends Route {
  owner: Owner;
  scope: Scope;
}

/** The routes of one file. A page is intercepted only while a route covers it. */
export class Router {
  #routes: Registered[] = [];
  readonly #users = new WeakMap<Page, Owner>();
  readonly #intercepted = new Map<Page, Promise<() => Promise<unknown>>>();
  /** The ids of the pages, popups included, whose requests come to us. */
  readonly #reached = new Set<string>();
  #isListening = false;

  constructor(private readonly kit: Kit) {}

  async add(scope: Scope, route: Route): Promise<void> {
    const owner = holderOf(scope.owner);
    const pages = this.kit.pagesOf(owner);
    if (!this.#isListening) this.kit.testFile.pages.onUse((page, user) => this.#cover(page, user));
    this.#isListening = true;
    const registered: Registered = { ...route, owner, scope };
    this.#routes.unshift(registered);
    this.kit.atEnd(owner, () => this.#remove(registered));
    await Promise.all(pages.map(async (page) => (await whenReady(page), this.#cover(page, owner))));
  }

  #routesOf(page: Page): Registered[] {
    const owners = lineage(this.#users.get(page));
    return this.#routes.filter(({ owner }) => owners.includes(owner));
  }

  #cover(page: Page, user: Owner): Promise<void> | undefined {
    this.#users.set(page, user);
    const routes = this.#routesOf(page);
    if (routes.length > 0 && !this.#intercepted.has(page) && !this.#reached.has(targetIdOf(page)))
      this.#intercepted.set(
        page,
        inScope(undefined, () => intercept(page, (request) => this.#decide(page, request), this.#reached)),
      );
    return this.#intercepted.get(page)?.then(ignore);
  }

  #remove(route: Registered): void {
    this.#routes = this.#routes.filter((other) => other !== route);
    for (const [page, stopping] of this.#intercepted) {
      if (!page.isClosed() && this.#routesOf(page).length > 0) continue;
      this.#intercepted.delete(page);
      this.#reached.delete(targetIdOf(page));
      stopping.then((stop) => stop()).catch(ignore);
    }
  }

  async #decide(page: Page, request: RoutedRequest): ReturnType<Decide> {
    const preflight = preflightOf(request);
    try {
      for (const { scope, matches, decide } of this.#routesOf(page)) {
        if (!(await inScope(scope, () => matches(preflight?.meant ?? request)))) continue;
        const reply = preflight?.reply ?? (await inScope(scope, () => decide(request)));
        if (reply) return reply === 'abort' ? reply : allowingOrigin(reply, request);
      }
      return undefined;
    } catch (error) {
      this.kit.fail(this.#users.get(page), error);
      return 'abort';
    }
  }
}
