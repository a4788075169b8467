import { connect } from '../host/connect';
import { fetchSmall } from '../host/plainHttp';
import { registrationTurns } from '../host/registrationTurns';
import { systemClock } from '../host/systemClock';
import type { Process } from './environment';
import { ProcessMemory } from './state/processMemory';

/** The one place that gives the trigger the real clock, the real network and a lasting memory. */
export const THIS_PROCESS: Process = {
	clock: systemClock,
	memory: new ProcessMemory(systemClock, registrationTurns),
	connect,
	fetchSmall,
};
