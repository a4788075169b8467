import { connect } from '../plumbing/n8n/connect';
import { fetchSmall } from '../plumbing/n8n/plainHttp';
import { registrationTurns } from '../plumbing/n8n/registrationTurns';
import { systemClock } from '../plumbing/n8n/systemClock';
import type { Process } from './environment';
import { ProcessMemory } from './state/processMemory';

/** The one place that gives the trigger the real clock, the real network and a lasting memory. */
export const THIS_PROCESS: Process = {
	clock: systemClock,
	memory: new ProcessMemory(systemClock, registrationTurns),
	connect,
	fetchSmall,
};
