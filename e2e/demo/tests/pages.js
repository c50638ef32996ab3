const { PageObject, Widget, by } = require('jest-limelight');

class SignInPage extends PageObject {
  url = '/';
  email = this.$.field(by.label('E-mail'));
  password = this.$.field(by.label('Password'));
  signIn = this.$.button(by.role('button', { name: 'Sign in' }));
  problem = this.$.text(by.role('alert'));

  async signInAs({ email, password }) {
    await this.email.fill(email);
    await this.password.fill(password);
    await this.signIn.click();
  }
}

class TaskRow extends Widget {
  static key = 'title';
  title = this.$.text('.title');
  done = this.$.checkbox(by.role('checkbox'));
  remove = this.$.button(by.role('button', { name: 'Remove' }));
}

class TasksPage extends PageObject {
  url = '/tasks';
  newTask = this.$.field(by.label('New task'));
  add = this.$.button(by.role('button', { name: 'Add' }));
  tasks = this.$.list(by.role('listitem'), TaskRow);
  backUp = this.$.link(by.role('link', { name: 'Back up' }));
  counter = this.$.text(by.testId('counter'));
}

class ProfilePage extends PageObject {
  url = '/profile';
  name = this.$.field(by.label('Name'));
  city = this.$.field(by.label('City'));
  language = this.$.select(by.label('Language'));
  digest = this.$.checkbox(by.label('Send me a weekly digest'), 'Weekly digest');
  save = this.$.button(by.role('button', { name: 'Save' }));
  status = this.$.text(by.role('status'));
}

module.exports = { ProfilePage, SignInPage, TasksPage };
