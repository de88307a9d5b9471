'use client';
import { complete } from 'dtnn';
import { useEffect, useState } from 'react';
import { ripples, summarise } from '../../ripples.js';

export default function InTheBrowser() {
  const [summary, setSummary] = useState(null);
  useEffect(() => void complete(ripples).then(summarise).then(setSummary), []);
  return <output>{summary}</output>;
}
