import { availableParallelism } from "node:os";

const MOST_THREADS_BY_DEFAULT = 8;

export const defaultThreads = (): number => Math.min(MOST_THREADS_BY_DEFAULT, availableParallelism());
