// Compiles loads and stores that first look whether a device has that page of memory.
import { temporary } from "../description/language.ts";
import type { Cell, Tree } from "../description/language.ts";
import { Op } from "./binary-format.ts";
import { FunctionCompiler } from "./function-compiler.ts";
import { MAP_SHIFT, MAP_START, Mapped, MEMORY_REQUEST } from "./layout.ts";

const loadAddress = temporary("mappedLoadAddress");
const loaded = temporary("mappedLoad");
const storeAddress = temporary("mappedStoreAddress");
const stored = temporary("mappedStore");

export class MappedCompiler extends FunctionCompiler {
  override expression(tree: Tree): void {
    if (tree.kind !== "load") {
      return super.expression(tree);
    }
    this.assign(loadAddress, () => this.expression(tree.address));
    this.#openIfMapped(loadAddress, Mapped.reads);
    const port = loadAddress.plus(MEMORY_REQUEST).tree;
    this.statement({ kind: "input", target: loaded.variable, port });
    this.code.byte(Op.else);
    this.assign(loaded, () => super.expression({ ...tree, address: loadAddress.tree }));
    this.code.byte(Op.end);
    this.expression(loaded.tree);
  }

  protected override store(address: Tree, value: Tree): void {
    this.assign(storeAddress, () => this.expression(address));
    this.assign(stored, () => this.expression(value));
    this.#openIfMapped(storeAddress, Mapped.writes);
    const port = storeAddress.plus(MEMORY_REQUEST).tree;
    this.statement({ kind: "output", port, value: stored.tree });
    this.code.byte(Op.else);
    super.store(storeAddress.tree, stored.tree);
    this.code.byte(Op.end);
  }

  #openIfMapped(address: Cell, access: number): void {
    this.expression(address.shiftRight(MAP_SHIFT).tree);
    this.code.access(Op.load8, MAP_START);
    this.code.constant(access);
    this.code.byte(Op.and);
    this.code.open(Op.if);
  }
}
