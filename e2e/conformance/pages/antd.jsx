import * as A from 'antd';
import { useState } from 'react';
import { FRUITS, NUMBERED, mount } from './mount.jsx';

const options = (names) => names.map((name) => ({ value: name, label: name }));
const items = FRUITS.map((fruit) => ({ key: fruit, label: fruit }));
const wide = { width: 300 };
const PLACES = [
  {
    key: 'fr',
    value: 'fr',
    title: 'France',
    label: 'France',
    children: [{ key: 'lyon', value: 'lyon', title: 'Lyon', label: 'Lyon' }],
  },
  {
    key: 'jp',
    value: 'jp',
    title: 'Japan',
    label: 'Japan',
    children: [{ key: 'kobe', value: 'kobe', title: 'Kobe', label: 'Kobe' }],
  },
];

mount({
  // A page of about a thousand elements, on which the trace's cost is measured.
  dashboard: () => (
    <>
      <A.Select options={options(FRUITS)} style={wide} />
      <A.DatePicker />
      <A.Table
        rowSelection={{}}
        pagination={{ pageSize: 60 }}
        dataSource={NUMBERED.map((name) => ({ key: name, name }))}
        columns={[
          { title: 'Name', dataIndex: 'name', sorter: true },
          { title: 'State', render: () => <A.Tag color="green">New</A.Tag> },
          { title: 'Shown', render: () => <A.Switch /> },
          { title: 'Action', render: () => <A.Button>Edit</A.Button> },
        ]}
      />
    </>
  ),
  form: ({ set }) => (
    <A.Form onFinish={set}>
      <A.Form.Item name="user" label="User" rules={[{ required: true, message: 'Say who you are' }]}>
        <A.Input />
      </A.Form.Item>
      <A.Form.Item name="age" label="Age">
        <A.InputNumber />
      </A.Form.Item>
      <A.Button htmlType="submit">Send</A.Button>
    </A.Form>
  ),
  select: ({ set }) => (
    <A.Select showSearch aria-label="Item" style={wide} options={options(NUMBERED)} onChange={set} />
  ),
  multiple: ({ set }) => (
    <A.Select mode="multiple" aria-label="Fruits" style={wide} options={options(FRUITS)} onChange={set} />
  ),
  cascader: ({ set }) => <A.Cascader options={PLACES} onChange={(path) => set(path)} />,
  checkbox: ({ set }) => <A.Checkbox.Group options={FRUITS} defaultValue={['Apple']} onChange={set} />,
  radio: ({ set }) => (
    <A.Radio.Group optionType="button" options={FRUITS} onChange={(event) => set(event.target.value)} />
  ),
  switch: ({ set }) => <A.Switch aria-label="Alerts" onChange={set} />,
  slider: ({ set }) => <A.Slider step={10} marks={{ 0: 'Cold', 70: 'Warm' }} onChange={set} />,
  rate: ({ set }) => <A.Rate onChange={set} />,
  date: ({ set }) => <A.DatePicker placeholder="Day" onChange={(_, text) => set(text)} />,
  dropdown: ({ set }) => (
    <A.Dropdown menu={{ items: [{ key: 'fruit', label: 'Fruit', children: items }], onClick: ({ key }) => set(key) }}>
      <A.Button>Shop</A.Button>
    </A.Dropdown>
  ),
  modal({ set }) {
    const [open, setOpen] = useState(false);
    const [name, setName] = useState('');
    return (
      <>
        <A.Button onClick={() => setOpen(true)}>Rename</A.Button>
        <A.Modal title="New name" open={open} onOk={() => setOpen(false)} afterClose={() => set(name)}>
          <A.Input value={name} onChange={(event) => setName(event.target.value)} />
        </A.Modal>
      </>
    );
  },
  popconfirm: ({ set }) => (
    <A.Popconfirm title="Sure?" okText="Yes" onConfirm={() => set('deleted')}>
      <A.Button>Delete</A.Button>
    </A.Popconfirm>
  ),
  table: ({ set }) => (
    <A.Table
      rowKey="name"
      dataSource={NUMBERED.slice(0, 40).map((name, index) => ({ name, index }))}
      columns={[{ title: 'Name', dataIndex: 'name', sorter: (a, b) => b.index - a.index, showSorterTooltip: false }]}
      rowSelection={{ onChange: (keys) => set(keys) }}
      scroll={{ y: 200 }}
    />
  ),
  tree: ({ set }) => <A.Tree treeData={PLACES} onSelect={(keys) => set(keys)} />,
  upload: ({ set }) => (
    <A.Upload beforeUpload={() => false} onChange={async ({ file }) => set(await file.text())}>
      <A.Button>Attach</A.Button>
    </A.Upload>
  ),
});
