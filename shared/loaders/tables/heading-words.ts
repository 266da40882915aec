// The words by which headings say what their columns hold.

export const DATE_WORDS =
  /date|datum|\bdata\b|\bdato\b|period|fecha|time|month|\bday\b|^d$|as.?of|tarih|дата|日|날짜|일자/i;
/** Headings of dates on which something ends. They are never the dates of observation. */
export const MATURITY_WORDS = /matur|expir|venc|fällig|[eé]ch[eé]ance|scadenza|redemption|forward.?date|pillar/i;
/** Headings of dates that are seldom the dates of observation. */
export const OTHER_DATES = /updat|settle|issue|publi|realtime|release|modif|vintage|revis|download|retriev|payment/i;
export const TENOR_WORDS =
  /tenor|matur|\bterms?\b|ttm|horizon|laufzeit|prazo|plazo|v[eé]rtice|[eé]ch[eé]ance|^d[uc]$|^tau$|^t$|years|months|days|срок|期限/i;
