import { IMaskInput } from 'react-imask';
import Select from 'react-select';
import AsyncSelect from 'react-select/async';
import { FRUITS, mount } from './mount.jsx';

const options = FRUITS.map((fruit) => ({ value: fruit, label: fruit }));
const search = (text, answer) => {
  setTimeout(() => answer(options.filter(({ label }) => label.includes(text))), 300);
};

mount({
  select: ({ set }) => <Select aria-label="Fruit" options={options} onChange={({ value }) => set(value)} />,
  multiple: ({ set }) => (
    <Select
      isMulti
      aria-label="Fruits"
      options={options}
      defaultValue={options[0]}
      onChange={(chosen) => set(chosen.map(({ value }) => value))}
    />
  ),
  async: ({ set }) => <AsyncSelect aria-label="Fruit" loadOptions={search} onChange={({ value }) => set(value)} />,
  mask: ({ set }) => <IMaskInput aria-label="Phone" mask="(000) 000-0000" unmask onAccept={(digits) => set(digits)} />,
});
