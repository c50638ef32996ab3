const { PageObject, Widget } = require('jest-limelight');

class SignInPage extends PageObject {
  url = '/';
  email = this.$.field('[name=email]');
  password = this.$.field('[name=password]');
  signIn = this.$.button('form button');
  problem = this.$.text('[role=alert]');

  async signInAs({ email, password }) {
    await this.email.fill(email);
    await this.password.fill(password);
    await this.signIn.click();
  }
}

class TaskRow extends Widget {
  static key = 'title';
  title = this.$.text('.title');
  done = this.$.checkbox('input');
  remove = this.$.button('.destroy');
}

class TasksPage extends PageObject {
  url = '/tasks';
  newTask = this.$.field('#new');
  add = this.$.button('#add');
  tasks = this.$.list('li', TaskRow);
  counter = this.$.text('@counter');
}

class ProfilePage extends PageObject {
  url = '/profile';
  name = this.$.field('form [name=name]');
  city = this.$.field('[name=city]');
  language = this.$.select('[name=language]');
  digest = this.$.checkbox('[name=digest]', 'Weekly digest');
  save = this.$.button('form button');
  status = this.$.text('[role=status]');
}

module.exports = { ProfilePage, SignInPage, TasksPage };
