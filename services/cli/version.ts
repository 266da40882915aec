export { VERSION } from "../../infra/system/version.ts";
