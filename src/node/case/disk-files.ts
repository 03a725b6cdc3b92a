import { readFileSync, statSync } from "node:fs";
import { resolve } from "node:path";
import type { CaseFiles } from "../../case/parse/case-tables.ts";
import { InputError } from "../../common/errors.ts";
import type { ByteSource } from "../../mesh/readers/byte-source.ts";
import { bytesSource } from "../../mesh/readers/mesh-files.ts";
import { readFailure } from "../files/text-file.ts";

/** The files that a case in this folder names. Each is read at first use, so that its size can be refused. */
export function filesBeside(folder: string): CaseFiles {
  return {
    open(name) {
      const path = resolve(folder, name);
      const explained = <Result>(access: (path: string) => Result): Result => {
        try {
          return access(path);
        } catch (error) {
          throw readFailure(path, error);
        }
      };
      const status = explained((file) => statSync(file));
      if (!status.isFile()) throw new InputError(`Cannot read ${path}: it is no ordinary file. Name one.`);
      let source: ByteSource | undefined;
      return {
        size: status.size,
        read(target) {
          source ??= bytesSource(explained((file) => readFileSync(file)));
          return source.read(target);
        },
      };
    },
  };
}
