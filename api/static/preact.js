export * from "./vendor/htm-preact.js";
