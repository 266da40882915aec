// Routes whose body is a file.
import type { ApiContext, App } from "./context.ts";

export const BOOK_FILE_DESCRIPTION =
  "The body is the file, as CSV or a workbook, or in any form that a book's file may have.";

type AddRoute = (app: App, context: ApiContext) => void;

/** A request with no body counts as an empty file. */
export function sourceOf(name: string, body: unknown) {
  return { name, bytes: (body as Uint8Array | undefined) ?? new Uint8Array() };
}

/** These take the body as it is, whatever its content type, so they have a scope of their own in Fastify. */
export function withFileBodies(routes: readonly AddRoute[]): AddRoute {
  return (app, context) => {
    const bodyLimit = Math.ceil(context.config.api.bodyMegabytes * 2 ** 20);
    void app.register(async (scope: App) => {
      scope.removeAllContentTypeParsers();
      scope.addContentTypeParser("*", { parseAs: "buffer", bodyLimit }, (_, bytes, done) => done(null, bytes));
      for (const addRoute of routes) addRoute(scope, context);
    });
  };
}
