import type { ApiContext, App } from "../context.ts";
import { getAccess } from "./access.ts";
import { listActiveAlerts } from "./active-alerts.ts";
import * as alerts from "./alerts.ts";
import { BOOK_ROUTES } from "./books.ts";
import * as curves from "./curves.ts";
import { listingRoutes } from "./listings.ts";
import * as loads from "./loads.ts";
import * as market from "./market.ts";
import * as operations from "./operations.ts";
import { getProfits } from "./profits.ts";
import * as risk from "./risk.ts";
import * as server from "./server.ts";
import * as uploads from "./uploads.ts";

/** Each adds its routes to the app. The OpenAPI document lists them in this order, with the file routes last. */
export const ROUTES: readonly ((app: App, context: ApiContext) => void)[] = [
  curves.listCurves,
  curves.getStatus,
  curves.getCurve,
  curves.getRichCheap,
  curves.listDates,
  curves.getHistory,
  curves.listRevisions,
  curves.getForecast,
  market.getMarket,
  market.getSeries,
  market.getMoves,
  listingRoutes,

  uploads.pushQuotes,
  uploads.fileRoutes,
  loads.getLoads,
  loads.undoLoad,
  loads.releaseLoad,
  loads.withdrawQuotes,

  ...BOOK_ROUTES,
  risk.getRisk,
  risk.getScenario,
  getProfits,

  operations.getPipelineStatus,
  getAccess,
  listActiveAlerts,
  alerts.acknowledgeAlert,
  alerts.listSilences,
  alerts.setSilence,
  alerts.listDeliveries,
  operations.listHeldDays,
  operations.releaseDay,
  operations.setPin,
  operations.listDeadLetters,
  operations.retryDeadLetter,

  server.getOpenApi,
  server.healthRoutes,
  server.getMetrics,
  server.dashboardRoutes,
];
