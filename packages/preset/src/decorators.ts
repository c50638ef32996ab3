import type { Allure, AnyFunction, AttachOptions } from '@limelight/model';
import { fromHost } from './host';

/** A method decorator that works both as a standard one and under `experimentalDecorators`. */
export interface Decorator {
  <Method extends AnyFunction>(method: Method, context: ClassMethodDecoratorContext): Method;
  (target: object, name: string | symbol, descriptor: PropertyDescriptor): PropertyDescriptor;
}

function decorator(wrap: (allure: Allure, method: AnyFunction, name: string) => AnyFunction): Decorator {
  return ((subject: unknown, key: { name: string | symbol } | string | symbol, descriptor?: PropertyDescriptor) => {
    const allure = fromHost('allure');
    if (typeof key === 'object') return wrap(allure, subject as AnyFunction, String(key.name));
    return { ...descriptor, value: wrap(allure, descriptor?.value as AnyFunction, String(key)) };
  }) as Decorator;
}

/** Makes each call of a method a step: `@step('Sign in as {0.name}')`. The title defaults to the method's name. */
export function step(title?: string): Decorator {
  return decorator((allure, method, name) => allure.wrapStep(title ?? name, method));
}

/** Attaches what each call of a method returns. The name takes arguments as the title of `step` does. */
export function attachment(name?: string, options?: AttachOptions): Decorator {
  return decorator((allure, method, own) => allure.wrapAttachment(name ?? own, method, options));
}
