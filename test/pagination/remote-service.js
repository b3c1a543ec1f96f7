import { onTestFinished } from "vitest";
import { serve } from "../executor/shop.js";
import { sendJson, startHttpServer } from "../support/http-server.js";
import { fixture } from "./follow.js";

export const rowsOf = (count) => Array.from({ length: count }, (_, at) => ({ id: `r${at}` }));

/** Each gives a body and headers. `cut(start, size)` gives rows, where they end, and whether more follow. */
const ROUTES = {
  "body-link"(query, cut) {
    const { rows, end, more } = cut(query.$skiptoken);
    return [{ value: rows, "@odata.nextLink": more ? `https://example.com/v1/rows?$skiptoken=${end}` : undefined }];
  },
  "header-link"(query, cut) {
    const { rows, end, more } = cut(query["page[at]"]);
    return [rows, more && { link: `</rows?key=local-key&page%5Bat%5D=${end}>; rel="next"` }];
  },
  "page-and-link"({ page = 1, after, per_page }, cut) {
    if (page > 1 && !after) return [{ message: "Use the cursor" }, {}, 422];
    const { rows, end, more } = cut(after, per_page);
    const link = more ? `</rows?page=${Number(page) + 1}&after=${end}>; rel="next"` : '</rows?page=1>; rel="first"';
    return [rows, { link }];
  },
  header(query, cut) {
    const { rows, end, more } = cut(query.continuationToken);
    return [rows, more && { "x-ms-continuationtoken": end }];
  },
  range({ offset = 0, limit }, cut) {
    const { rows, end } = cut(offset, limit);
    return [rows, { "content-range": `${rows.length > 0 ? `${offset}-${end - 1}` : "*"}/*` }];
  },
  point({ offset, limit }, cut) {
    const { rows, end, more } = cut(offset?.slice(1), limit);
    return [{ points: rows, next_page_offset: more ? `r${end}` : null }];
  },
  folder: (_, cut) => ROUTES["folder/continue"]({}, cut),
  "folder/continue"({ cursor }, cut) {
    const { rows, end, more } = cut(cursor);
    return [{ entries: rows, cursor: String(end), has_more: more }];
  },
  hits: ({ from, size }, cut, total) => [{ took: 1, hits: { total: { value: total }, hits: cut(from, size).rows } }],
  numbered({ page = 1, pageSize }, cut, totalItems) {
    return [{ items: cut((page - 1) * cut(0, pageSize).rows.length, pageSize).rows, totalItems }];
  },
  unsigned({ from, size }, cut) {
    const { rows } = cut(from, size);
    return [{ count: rows.length, items: rows }];
  },
  echo({ page = 1 }, cut, total) {
    const size = cut().rows.length || 1;
    const pagination = { current_page: Number(page), total_pages: Math.ceil(total / size) };
    return [{ data: cut((page - 1) * size).rows, pagination }];
  },
  age({ before_id, after_id }, cut) {
    if (after_id) return [{ rows: cut(0, after_id.slice(1)).rows, has_more: false }];
    const { rows, more } = cut(before_id && Number(before_id.slice(1)) + 1);
    return [{ rows, has_more: more }];
  },
  bare: ({ from, size }, cut) => [cut(from, size).rows],
  after: ({ after, limit }, cut) => [cut(after && Number(after.slice(1)) + 1, limit).rows],
  token({ start_cursor, resourceVersion }, cut) {
    if (start_cursor === "") return [{ message: "start_cursor is not valid" }, {}, 400];
    if (start_cursor && resourceVersion)
      return [{ message: "specifying resource version is not allowed when using a cursor" }, {}, 400];
    const { rows, end, more } = cut(start_cursor);
    return [{ results: rows, next_cursor: more ? String(end) : null }];
  },
};

/** Serves the `remote` fixture. `service.answer`, if it gives anything, stands in for a route. */
export async function serveRemote(sdk) {
  const service = { rows: rowsOf(7), largestPage: 3, answer: undefined };
  const cut = (start = 0, size = Infinity) => {
    const rows = service.rows.slice(Number(start), Number(start) + Math.min(size, service.largestPage));
    const end = Number(start) + rows.length;
    return { rows, end, more: end < service.rows.length };
  };
  const http = await startHttpServer(({ url }, response) => {
    const { pathname, searchParams } = new URL(url, http.url);
    const query = Object.fromEntries(searchParams);
    const [body, headers, status = 200] =
      service.answer?.(query) ?? ROUTES[pathname.slice(1)](query, cut, service.rows.length);
    for (const [name, value] of Object.entries(headers || {})) response.setHeader(name, value);
    sendJson(response, status, body);
  });
  onTestFinished(() => http.close());
  const rateLimit = { perMinute: 1e6, perHour: 1e6, perDay: 1e6 };
  const settings = { module: fixture("remote"), options: { baseUrl: http.url }, maxRetries: 0, rateLimit, ...sdk };
  return { server: await serve({ sdks: [settings] }), service, requests: http.requests };
}
