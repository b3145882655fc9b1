export interface Stored {
  readonly id: number;
  created: Date;
}

let lastId = 0;

export async function save<Fields extends object>(fields: Fields): Promise<Fields & Stored> {
  return { ...fields, id: ++lastId, created: new Date() };
}
