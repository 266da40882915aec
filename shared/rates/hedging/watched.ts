/** The `strategy` in the statements of a book that is watched and not hedged. */
export const NO_STRATEGY = "none";

export const isOfWatchedBook = ({ strategy }: { readonly strategy: string }): boolean => strategy === NO_STRATEGY;
