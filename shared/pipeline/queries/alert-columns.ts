// An alert as a row of a CSV file.
import type { Alert } from "../../alerts/messages.ts";
import type { Column, CsvCell } from "../../util/csv.ts";

const COLUMNS: Readonly<Record<string, (alert: Alert) => CsvCell>> = {
  date: (alert) => alert.date,
  rule: (alert) => alert.rule,
  status: (alert) => alert.status,
  severity: (alert) => alert.severity,
  message: (alert) => alert.message,
  curve: (alert) => alert.curve,
  id: (alert) => alert.id,
  value: (alert) => alert.details.value,
  limit: (alert) => alert.details.limit,
  unsent: (alert) => alert.unsent,
  acknowledgedAt: (alert) => alert.acknowledged?.at,
  acknowledgedBy: (alert) => alert.acknowledged?.by,
  resolvedOn: (alert) => alert.resolved?.date,
  resolvedBecause: (alert) => alert.resolved?.reason,
  simulated: (alert) => alert.simulated,
  observation: (alert) => alert.observation,
  parameterVersion: (alert) => alert.parameterVersion,
  program: (alert) => alert.program,
};

export const ALERT_COLUMNS: readonly Column<Alert>[] = Object.entries(COLUMNS);
