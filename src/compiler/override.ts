// Replaces some members of an object, such as a program, and passes the others on.

export function override<Target extends object>(target: Target, replacements: Partial<Target>): Target {
  return new Proxy(target, {
    get(_, key) {
      if (Object.hasOwn(replacements, key)) return replacements[key as keyof Target];
      const member = target[key as keyof Target];
      // A method that reads private fields must be called on the object itself.
      return typeof member === "function" ? member.bind(target) : member;
    },
  });
}
