// Something small of every curve, held in memory. After its first load, it reads only the curves that have changed.

import { Mutex } from "async-mutex";
import { forEachConcurrently } from "../../util/concurrency.ts";
import { errorFields, UnavailableError } from "../../util/errors.ts";
import { Rotation } from "../consumer/rotation.ts";
import type { ServiceContext } from "../ports/service.ts";
import { ChangeReader, type CurveAge, type LoggedService } from "../store/change-log.ts";

const READS_AT_ONCE = 16;
const ROTATION_MS = 60_000;
/** A turn of the rotation can bring every curve. It is then spread over several refreshes. */
const CHECKS_PER_REFRESH = 500;

type Context = Pick<ServiceContext, "store" | "clock" | "log" | "peers">;

export interface IndexDefinition<Entry> {
  /** Those whose changes can alter an entry. */
  readonly services: readonly LoggedService[];
  /** Nothing if there is no such curve. */
  read(
    curve: string,
    earlier: { readonly known: Entry | undefined; readonly isLogged: boolean },
  ): Promise<Entry | undefined>;
  /** The entry after a commit of the filter, if that can be told without reading. */
  withAge?(known: Entry, age: CurveAge): Entry | undefined;
  /** Called for each curve that is logged or read, except in the first load. */
  onUpdate?(update: IndexUpdate<Entry>): void;
}

export interface IndexUpdate<Entry> {
  readonly curve: string;
  readonly before: Entry | undefined;
  readonly after: Entry | undefined;
  /** The log has named it, so something of the curve has changed, whether or not the entry shows that. */
  readonly isLogged: boolean;
}

export class CurveIndex<Entry> {
  readonly #context: Context;
  readonly #definition: IndexDefinition<Entry>;
  readonly #changes: ChangeReader;
  readonly #rotation: Rotation;
  readonly #entries = new Map<string, Entry>();
  /** The curves that the log has named, which are still to be read. */
  readonly #logged = new Set<string>();
  /** Those that are to be read in case the log has missed something. */
  readonly #unchecked = new Set<string>();
  readonly #mutex = new Mutex();
  /** The refresh that waits for its turn. Those who ask meanwhile share it. */
  #nextRefresh: Promise<void> | undefined;
  #rotatedAt = Number.NEGATIVE_INFINITY;
  #needsFullRead = true;
  #isLoaded = false;
  #isClosed = false;

  constructor(context: Context, definition: IndexDefinition<Entry>) {
    this.#context = context;
    this.#definition = definition;
    this.#changes = new ChangeReader(context.store, definition.services);
    this.#rotation = new Rotation(context, definition.services, () => this.#listCurves());
  }

  /** By curve, as of the last refresh. */
  get entries(): ReadonlyMap<string, Entry> {
    return this.#entries;
  }

  /** Takes in all that was logged before this call. After a rejection, the next call goes on from there. */
  refresh(): Promise<void> {
    this.#nextRefresh ??= this.#mutex.runExclusive(() => {
      this.#nextRefresh = undefined;
      return this.#refresh();
    });
    return this.#nextRefresh;
  }

  /** Cuts a long refresh short. */
  close(): Promise<void> {
    this.#isClosed = true;
    return this.#mutex.waitForUnlock();
  }

  async #refresh(): Promise<void> {
    if (this.#isClosed) return;
    const hasAllChanges = await this.#changes.read(({ curve, age }) => this.#takeIn(curve, age));
    if (!hasAllChanges) {
      this.#needsFullRead = true;
      this.#rotation.restart();
    }

    const now = this.#context.clock.now().getTime();
    if (this.#rotation.owesAllCurves || now - this.#rotatedAt >= ROTATION_MS) {
      for (const curve of await this.#rotation.nextTurn()) this.#unchecked.add(curve);
      this.#rotatedAt = now;
    }

    const checked = [...this.#unchecked].slice(0, this.#needsFullRead ? undefined : CHECKS_PER_REFRESH);
    const curves = new Set([...this.#logged, ...checked]);
    await forEachConcurrently([...curves], READS_AT_ONCE, (curve) => this.#read(curve));
    this.#needsFullRead = false;
    this.#isLoaded = true;
  }

  #takeIn(curve: string, age: CurveAge | undefined): void {
    const known = this.#entries.get(curve);
    const updated = known && age && this.#definition.withAge?.(known, age);
    if (updated) this.#set(curve, updated, { isLogged: true });
    else this.#logged.add(curve);
  }

  /** A curve that cannot be read keeps its entry, and holds up no other. */
  async #read(curve: string): Promise<void> {
    if (this.#isClosed) return;
    try {
      const isLogged = this.#logged.has(curve);
      const entry = await this.#definition.read(curve, { known: this.#entries.get(curve), isLogged });
      this.#set(curve, entry, { isLogged });
    } catch (error) {
      if (error instanceof UnavailableError) throw error;
      this.#context.log.error({ curve, ...errorFields(error) }, "A curve could not be read");
    }
    this.#logged.delete(curve);
    this.#unchecked.delete(curve);
  }

  #set(curve: string, after: Entry | undefined, { isLogged }: { isLogged: boolean }): void {
    const before = this.#entries.get(curve);
    if (after === undefined) this.#entries.delete(curve);
    else this.#entries.set(curve, after);
    if (this.#isLoaded) this.#definition.onUpdate?.({ curve, before, after, isLogged });
  }

  /** With those that have an entry, since they may be gone. */
  async #listCurves(): Promise<string[]> {
    const stored = await this.#context.store.scopes();
    return [...new Set([...stored, ...this.#entries.keys()])];
  }
}
