import type { ByteloomError } from '@byteloom/core';
import { service, type Service } from './service.js';

onmessage = async ({
  data: { id, name, args },
}: MessageEvent<{ id: number; name: keyof Service; args: unknown[] }>) => {
  try {
    postMessage({ id, result: await Reflect.apply(service[name], service, args) });
  } catch (error) {
    // Cloning an error would drop its offset.
    const { message, offset } = error as ByteloomError;
    postMessage({ id, fault: { message, offset } });
  }
};
