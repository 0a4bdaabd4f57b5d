#!/usr/bin/env node
// Serves the built page to this machine only. The port is $PORT, or else the first free one from 8080.

import { createServer } from "node:http";
import { fileURLToPath } from "node:url";
import sirv from "sirv";

const server = createServer(
  sirv(fileURLToPath(new URL("../../dist", import.meta.url)), {
    dev: true,
    etag: true,
    gzip: true,
    brotli: true,
  }),
);
const chosen = process.env.PORT;
let port = Number(chosen ?? 8080);

server.on("listening", () => console.log(`Setwise is running at http://127.0.0.1:${server.address().port}/`));
server.on("error", (error) => {
  if (error.code === "EADDRINUSE" && chosen === undefined) return server.listen(++port, "127.0.0.1");
  console.error(`Cannot serve on port ${port}: ${error.message}`);
  process.exitCode = 1;
});
server.listen(port, "127.0.0.1");
