// What one file declares, imports and exports, read from its syntax alone.
import { specifierName, stringValue, type Node, type NodeOf, type Program } from "../source/syntax.ts";
import { isDeclarationFile } from "../resolution/extensions.ts";
import type { ImportMode } from "../resolution/find-package.ts";

/** One thing with a name. Overloads, merged declarations and a value and type of one name are one thing. */
export interface Declared {
  /** "default" for a nameless default export, and "*" for a module itself. */
  name: string;
  file: string;
  /** Classes, functions, declarators, interfaces, aliases, enums and namespaces, or a default export's expression. */
  declarations: Node[];
  isValue: boolean;
  isType: boolean;
  /** The blocks that hold its members, if it is a namespace or a module. */
  bodies: ModuleBlock[];
  /** The block that declares it. Undefined for a module. */
  home: ModuleBlock | undefined;
}

/** A name that stands for something else. */
export interface Link {
  /** Absent when `path` starts in the link's own block. */
  specifier?: string;
  /** The names to follow. Empty for a whole module. */
  path: string[];
  mode?: ImportMode;
  typeOnly: boolean;
  node: Node;
}

/** A file's top level, or the inside of a namespace, a `declare module` or a `declare global`. */
export interface ModuleBlock {
  file: string;
  node: Program | NodeOf<"TSModuleBlock">;
  parent: ModuleBlock | undefined;
  /** The namespace or module that this is a body of. */
  owner: Declared;
  locals: Map<string, Declared>;
  imports: Map<string, Link>;
  exports: Map<string, (Declared | Link)[]>;
  /** Each `export *`. */
  stars: Link[];
  /** What follows `export =`. */
  assignment?: Declared | Link;
}

export interface ModuleTable {
  top: ModuleBlock;
  /** False for a script, whose declarations are global. */
  isModule: boolean;
  blocks: Map<Node, ModuleBlock>;
  /** The blocks whose declarations are global. */
  globals: ModuleBlock[];
  /** Each `declare module "name"`. Its `name` is the specifier. */
  ambientModules: Declared[];
  /** The name in `export as namespace`. */
  globalName?: string;
}

export const isLink = (target: Declared | Link): target is Link => "path" in target;

/** The names in `A.B.C`, in a type or in an expression. Undefined for anything else. */
export function namePath(node: Node): string[] | undefined {
  if (node.type === "Identifier") return [node.name];
  const isMember = node.type === "MemberExpression" && !node.computed;
  if (node.type !== "TSQualifiedName" && !isMember) return undefined;
  const [left, right] =
    node.type === "TSQualifiedName" ? [node.left, node.right] : [node.object, node.property];
  const start = namePath(left);
  return start && [...start, specifierName(right)];
}

function namesInPattern(node: Node | null): string[] {
  if (node?.type === "Identifier") return [node.name];
  if (node?.type === "ArrayPattern") return node.elements.flatMap(namesInPattern);
  if (node?.type === "ObjectPattern") return node.properties.flatMap(namesInPattern);
  if (node?.type === "Property") return namesInPattern(node.value);
  if (node?.type === "RestElement") return namesInPattern(node.argument);
  return node?.type === "AssignmentPattern" ? namesInPattern(node.left) : [];
}

const TYPE_DECLARATION = /^(?:Class|TSInterface|TSTypeAlias|TSEnum)Declaration$/;
const ONLY_A_TYPE = /^(?:TSInterface|TSTypeAlias)Declaration$/;

const isModuleSyntax = (node: Node): boolean =>
  /^(?:Import|Export\w+)Declaration$|^TSExportAssignment$/.test(node.type) ||
  (node.type === "TSImportEqualsDeclaration" && node.moduleReference.type === "TSExternalModuleReference");

/** An ambient block exports all that it declares, unless it has one of these. */
const listsExports = (node: Node): boolean =>
  node.type === "TSExportAssignment" ||
  node.type === "ExportAllDeclaration" ||
  (node.type === "ExportNamedDeclaration" && !node.declaration) ||
  (node.type === "ExportDefaultDeclaration" &&
    !/Declaration$|^TSDeclareFunction$/.test(node.declaration.type));

function newDeclared(name: string, file: string, home: ModuleBlock | undefined): Declared {
  return { name, file, declarations: [], isValue: false, isType: false, bodies: [], home };
}

function declare(block: ModuleBlock, name: string, node: Node): Declared {
  const declared = block.locals.get(name) ?? newDeclared(name, block.file, block);
  block.locals.set(name, declared);
  declared.declarations.push(node);
  declared.isType ||= TYPE_DECLARATION.test(node.type);
  declared.isValue ||= !ONLY_A_TYPE.test(node.type) && node.type !== "TSModuleDeclaration";
  return declared;
}

function addExport(block: ModuleBlock, name: string, target: Declared | Link): void {
  const targets = block.exports.get(name) ?? [];
  if (!targets.includes(target)) block.exports.set(name, [...targets, target]);
}

function newBlock(owner: Declared, node: ModuleBlock["node"], parent: ModuleBlock | undefined): ModuleBlock {
  const { file } = owner;
  const block = {
    file,
    node,
    parent,
    owner,
    locals: new Map(),
    imports: new Map(),
    exports: new Map(),
    stars: [],
  };
  owner.bodies.push(block);
  return block;
}

function readNamespace(
  table: ModuleTable,
  block: ModuleBlock,
  node: NodeOf<"TSModuleDeclaration">,
  ambient: boolean,
): Declared[] {
  const specifier = stringValue(node.id);
  const isNamespace = specifier === undefined && node.kind !== "global";
  const [first, ...rest] = isNamespace ? namePath(node.id)! : [specifier ?? "global"];
  const chain = [isNamespace ? declare(block, first!, node) : newDeclared(first!, block.file, undefined)];
  if (specifier !== undefined) table.ambientModules.push(Object.assign(chain[0]!, { declarations: [node] }));
  if (!node.body) return [];
  let body = newBlock(chain[0]!, node.body, block);
  for (const name of rest) {
    chain.push(declare(body, name, node));
    addExport(body, name, chain.at(-1)!);
    body = newBlock(chain.at(-1)!, node.body, body);
  }
  readBlock(table, body, ambient || node.declare);
  if (node.kind === "global") table.globals.push(body);
  if ([...body.locals.values()].some(({ isValue }) => isValue)) for (const each of chain) each.isValue = true;
  return isNamespace ? [chain[0]!] : [];
}

function readDeclaration(table: ModuleTable, block: ModuleBlock, node: Node, ambient: boolean): Declared[] {
  if (node.type === "TSModuleDeclaration") return readNamespace(table, block, node, ambient);
  if (node.type === "VariableDeclaration") {
    return node.declarations.flatMap((each) =>
      namesInPattern(each.id).map((name) => declare(block, name, each)),
    );
  }
  const declares =
    TYPE_DECLARATION.test(node.type) || /^(?:FunctionDeclaration|TSDeclareFunction)$/.test(node.type);
  return declares ? [declare(block, (node as NodeOf<"ClassDeclaration">).id?.name ?? "default", node)] : [];
}

function readImport(
  block: ModuleBlock,
  node: NodeOf<"ImportDeclaration" | "TSImportEqualsDeclaration">,
): void {
  const typeOnly = node.importKind === "type";
  if (node.type === "TSImportEqualsDeclaration") {
    const target = node.moduleReference;
    const link: Link =
      target.type === "TSExternalModuleReference"
        ? { specifier: target.expression.value, path: [], mode: "require", typeOnly, node }
        : { path: namePath(target) ?? [], typeOnly, node };
    block.imports.set(node.id.name, link);
    return;
  }
  for (const each of node.specifiers) {
    const isNamed = each.type === "ImportSpecifier";
    const path = isNamed
      ? [specifierName(each.imported)]
      : each.type === "ImportDefaultSpecifier"
        ? ["default"]
        : [];
    const link = {
      specifier: node.source.value,
      path,
      typeOnly: typeOnly || (isNamed && each.importKind === "type"),
    };
    block.imports.set(each.local.name, { ...link, node: each });
  }
}

function readExpression(block: ModuleBlock, node: Node): Declared | Link {
  const path = namePath(node);
  return path ? { path, typeOnly: false, node } : declare(block, "default", node);
}

function readNamedExport(
  table: ModuleTable,
  block: ModuleBlock,
  node: NodeOf<"ExportNamedDeclaration">,
  ambient: boolean,
): void {
  const declaration: Node | null = node.declaration;
  if (declaration?.type === "TSImportEqualsDeclaration") {
    readImport(block, declaration);
    addExport(block, declaration.id.name, block.imports.get(declaration.id.name)!);
  } else if (declaration) {
    for (const each of readDeclaration(table, block, declaration, ambient)) addExport(block, each.name, each);
  }
  for (const each of node.specifiers) {
    const typeOnly = node.exportKind === "type" || each.exportKind === "type";
    const link = { path: [specifierName(each.local)], typeOnly, node: each };
    addExport(
      block,
      specifierName(each.exported),
      node.source ? { ...link, specifier: node.source.value } : link,
    );
  }
}

function readBlock(table: ModuleTable, block: ModuleBlock, ambient: boolean): void {
  table.blocks.set(block.node, block);
  const statements: Node[] = block.node.body;
  const exportsAll = ambient && !statements.some(listsExports);
  for (const node of statements) {
    if (node.type === "ImportDeclaration" || node.type === "TSImportEqualsDeclaration")
      readImport(block, node);
    else if (node.type === "ExportNamedDeclaration") readNamedExport(table, block, node, ambient);
    else if (node.type === "TSExportAssignment") block.assignment = readExpression(block, node.expression);
    else if (node.type === "TSNamespaceExportDeclaration") table.globalName = node.id.name;
    else if (node.type === "ExportDefaultDeclaration") {
      const [declared] = readDeclaration(table, block, node.declaration, ambient);
      addExport(block, "default", declared ?? readExpression(block, node.declaration));
    } else if (node.type === "ExportAllDeclaration") {
      const link = { specifier: node.source.value, path: [], typeOnly: node.exportKind === "type", node };
      if (node.exported) addExport(block, specifierName(node.exported), link);
      else block.stars.push(link);
    } else {
      for (const each of readDeclaration(table, block, node, ambient))
        if (exportsAll) addExport(block, each.name, each);
    }
  }
}

export function readModuleTable(file: string, program: Program): ModuleTable {
  const top = newBlock({ ...newDeclared("*", file, undefined), isValue: true }, program, undefined);
  const isModule = program.body.some(isModuleSyntax) || /(?<!\.d)\.[cm]ts$/.test(file);
  const table: ModuleTable = {
    top,
    isModule,
    blocks: new Map(),
    globals: isModule ? [] : [top],
    ambientModules: [],
  };
  readBlock(table, top, isDeclarationFile(file));
  if (!isModule) top.exports.clear();
  return table;
}
