import { driver, process, structure } from 'gremlin';

interface SchemaSteps {
  /** Declares a vertex type. */
  addVType(name: string): TrellisTraversal;
  /** Declares an edge type. from_() and to() give it roles. */
  addEType(name: string): TrellisTraversal;
  /** Yields a type's key, which it declares if need be. */
  propertyType(name: string): TrellisTraversal;
  /** Yields a key of a property type, which it declares if need be. */
  metaPropertyType(name: string): TrellisTraversal;
  /** Sets a constraint, or with null removes it. */
  constraint(key: string, value: unknown): TrellisTraversal;
  /** Yields the vertex types with these names, or all. */
  vertexType(...names: string[]): TrellisTraversal;
  /** Yields the edge types with these names, or all. */
  edgeType(...names: string[]): TrellisTraversal;
  /** Yields an edge type's roles at a vertex type, which is given as itself, by name or by a traversal. */
  edgeRole(vertexType: string | structure.Vertex | process.Traversal, direction?: process.EnumValue): TrellisTraversal;
  /** Builds an index on a type. */
  addIndex(name: string, ...keys: string[]): TrellisTraversal;
  /** Moves from a vertex, edge or property to its type. */
  type(): TrellisTraversal;
  /** Moves from a type or role to its vertices, edges or properties. */
  instances(): TrellisTraversal;
}

/** A traversal that has the schema steps too. */
export interface TrellisTraversal extends process.GraphTraversal, SchemaSteps {}

/** The steps start on a schema's source, such as "schema". The other methods work on a graph's source too. */
export interface TrellisTraversalSource extends process.GraphTraversalSource<TrellisTraversal> {
  /** Declares a vertex type. */
  addVType(name: string): TrellisTraversal;
  /** Declares an edge type. from_() and to() give it roles. */
  addEType(name: string): TrellisTraversal;
  /** Yields a graph-wide key, which it declares if need be. */
  propertyType(name: string): TrellisTraversal;
  /** Yields the vertex types with these names, or all. */
  vertexType(...names: string[]): TrellisTraversal;
  /** Yields the edge types with these names, or all. */
  edgeType(...names: string[]): TrellisTraversal;
  /** Builds an index on all labels. */
  addIndex(name: string, ...keys: string[]): TrellisTraversal;
  /** Returns the schema as it is now. */
  readSchema(): Promise<GraphSchema>;
  /** Returns the text of the schema file. */
  storeSchema(): Promise<string>;
  /** Merges the text of a schema file into the schema. */
  loadSchema(file: string): Promise<Change[]>;
  /** Lists the changes that applySchema would make, with the stored data that stands in their way. */
  planSchema(file: string, options?: Options): Promise<Change[]>;
  /** Makes the schema equal to the text of a schema file, all or nothing. */
  applySchema(file: string, options?: Options): Promise<Change[]>;
}

/** Returns the source of a connection, which stays the caller's to close. */
export function traversal(connection: driver.RemoteConnection): TrellisTraversalSource;

/** Starts anonymous traversals, with any step of TrellisTraversal. */
export const __: process.Statics<TrellisTraversal> & SchemaSteps & Pick<TrellisTraversal, 'from_'>;

/** What a file leaves out is removed with drop, and kept with merge. With neither, such a file is refused. */
interface Options {
  drop?: boolean;
  merge?: boolean;
}

type Named<T> = Readonly<Record<string, T>>;

/** A schema at one moment. Values are as the schema file has them. */
export interface GraphSchema {
  /** Those that differ from their default, such as mode. */
  readonly settings: Named<unknown>;
  readonly vertexTypes: Named<VertexType>;
  readonly edgeTypes: Named<EdgeType>;
  /** The graph-wide keys. */
  readonly properties: Named<PropertyType>;
  /** The indexes on all labels: for each name, its keys and constraints. */
  readonly indexes: Named<Named<unknown>>;
}

interface Definition {
  readonly name: string;
  readonly constraints: Named<unknown>;
  readonly properties: Named<PropertyType>;
  readonly indexes: Named<Named<unknown>>;
}

/** A vertex label. */
export type VertexType = Definition;

/** A key. Its data type is the constraint "type", and its properties are meta-properties. */
export type PropertyType = Definition;

/** An edge label. */
export interface EdgeType extends Definition {
  /** Those of from_(), and then those of to(). */
  readonly roles: readonly EdgeRole[];
}

/** A vertex type at one end of an edge type. */
export interface EdgeRole {
  readonly edgeType: string;
  readonly vertexType: string;
  /** The driver's direction.out for from_(), and direction.in for to(). */
  readonly direction: process.EnumValue;
  readonly constraints: Named<unknown>;
}

/** One line of a plan. */
export interface Change {
  /** The whole line, for people. */
  readonly text: string;
  readonly action: 'add' | 'change' | 'rename' | 'remove';
  readonly subject: string;
  readonly change: string;
  /** How many values take on a new type. */
  readonly converted: number;
  /** How many stored elements stand in the way. Only a plan counts them. */
  readonly blocking: number;
  readonly examples: readonly string[];
  readonly needsDrop: boolean;
}

// Without this, a declaration file exports its helper types too.
export {};
