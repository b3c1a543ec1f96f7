import { join } from "node:path";
import { scratch } from "../support/scratch.js";

const LONG = "getTheNumberOfNotesThatHaveEverBeenWrittenByAnyone";

/** A small client with each effect, which keeps its notes in memory. Returns its path; its SDK name is `notes`. */
export function notesSdk() {
  const folder = scratch({
    "notes/package.json": { name: "notes", version: "1.0.0", type: "module", main: "index.js", types: "index.d.ts" },
    "notes/index.d.ts": `
      export class NotesClient {
        constructor(options?: { label?: string });
        /** List every note. */
        listNotes(): Promise<string[]>;
        /** Get a long text. */
        getFiller(params: { length: number }): Promise<string>;
        /** Wait until cancelled. */
        getNever(signal?: AbortSignal): Promise<string>;
        /** Create a note. */
        createNote(params: {
          /** What it says. */
          text: string;
        }): Promise<number>;
        /** Delete every note. */
        deleteNotes(): Promise<void>;
        ${LONG}Here(): Promise<string>;
        ${LONG}There(): Promise<string>;
      }`,
    "notes/index.js": `
      export class NotesClient {
        #notes = ["first"];
        constructor() { setInterval(() => {}, 1000); }
        async listNotes() { console.log("chatter"); return this.#notes; }
        async getFiller({ length }) { return "x ".repeat(length / 2); }
        getNever(signal) {
          setTimeout(() => (globalThis.gc?.(), console.error("waiting")), 20);
          return new Promise(() => signal.addEventListener("abort", () => console.error("aborted")));
        }
        async createNote({ text }) { return this.#notes.push(text); }
        async deleteNotes() { this.#notes = []; }
        async ${LONG}Here() { return "here"; }
        async ${LONG}There() { return "there"; }
      }`,
  });
  return join(folder, "notes");
}
