import { schemaToJSON } from '@byteloom/core';
import { expect, it } from 'vitest';
import { layoutOf, parseCSharp } from '../src/index.js';

const SOURCE = `
  /// <summary>
  /// One flight.
  /// </summary>
  /// <remarks>Left out.</remarks>
  [Serializable]
  struct Flight {
    /// <summary>Minutes late.</summary>
    [Obsolete] public int Delay { get; set; }
    //// Not a doc comment.
    public int Plain;
    /// <summary>Where it is.</summary>
    public State State;
    /// Left over.
  }
  enum State {
    /// <summary>At the gate.</summary>
    Parked,
    Flying,
  }
  /// <summary>A leg.</summary>
  /// <param name="Miles">Its <paramref name="Miles"/> flown.</param>
  record struct Leg(int Miles, int Stops);`;

const docsOf = ({ hints, fields }) => [hints.doc, ...fields.map(({ type }) => type.hints.doc)];

it('keeps the summaries of types, members, parameters and enum members', () => {
  const { Flight, State, Leg } = parseCSharp(SOURCE, { docs: true });
  const members = { Parked: 'At the gate.' };
  expect(docsOf(Flight)).toEqual([
    { text: 'One flight.' },
    { text: 'Minutes late.' },
    undefined,
    { text: 'Where it is.', members },
  ]);
  expect(State.hints.doc).toEqual({ members });
  expect(docsOf(Leg)).toEqual([{ text: 'A leg.' }, { text: 'Its Miles flown.' }, undefined]);
  expect(layoutOf(Flight).size).toBe(12);
});

it('keeps none unless asked', () => {
  expect(JSON.stringify(schemaToJSON(parseCSharp(SOURCE).Flight))).not.toContain('"doc"');
});

it.each([
  ['<summary>See <see cref="T:Air.Gate"/>, or <see langword="null" />.</summary>', 'See Air.Gate, or null.'],
  ['<summary><c>a &lt; b</c> &amp;lt; &#65;&#x42; <![CDATA[<i>]]></summary>', 'a < b &lt; AB <i>'],
  ['<summary><para>One.</para><para>Two.</para></summary>', 'One.\nTwo.'],
  ['No tags, and 1 < 2. <remarks>More.</remarks>', 'No tags, and 1 < 2.'],
  ['<inheritdoc cref="Other"/>', undefined],
])('reads %s as plain text', (comment, text) => {
  expect(parseCSharp(`/// ${comment}\nstruct S { }`, { docs: true }).S.hints.doc?.text).toBe(text);
});
