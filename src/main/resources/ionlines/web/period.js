// The controls that choose a period of the journal, and a list in it.
import {byId} from './text.js';

export function showPeriod(past) {
  byId('period').hidden = !past;
  if (past) {
    byId('previous').disabled = !(past.wantedSeq > past.firstSeq);
    byId('next').disabled = !(past.wantedSeq < past.lastSeq);
    const options = [...past.marks.lists()].map(([seq, text]) => new Option(text, seq));
    const menu = byId('marks');
    menu.hidden = options.length === 0;
    // A menu that is made anew closes.
    if (options.map(({text}) => text).join() !== [...menu.options].slice(1).map(({text}) => text).join()) {
      menu.replaceChildren(menu.options[0], ...options);
    }
  }
}

// `current` returns the period that is shown. `open` is to show another, from a time on and perhaps with a list open.
export function watchPeriod(current, open) {
  const holds = (fromS, timeS) => timeS >= fromS && timeS < fromS + Number(byId('seconds').value);
  const moveTo = fromS => open(fromS, holds(fromS, current().listTimeS()) ? current().list : undefined);
  // The period follows a list that leaves it. A stack bears the time of its first injection, and must not pull it back.
  const select = async seq => {
    const past = current();
    await past.select(seq);
    const timeS = past.listTimeS();
    if (past === current() && past.list?.seq === past.wantedSeq && past.list.mode !== 'stack' &&
        !holds(past.fromS, timeS)) {
      moveTo(past.fromS + past.seconds * Math.floor((timeS - past.fromS) / past.seconds));
    }
  };
  byId('earlier').onclick = () => moveTo(current().fromS - current().seconds);
  byId('later').onclick = () => moveTo(current().fromS + current().seconds);
  byId('from').onchange = () => moveTo(byId('from').valueAsNumber / 1000);
  byId('previous').onclick = () => select(current().wantedSeq - 1);
  byId('next').onclick = () => select(current().wantedSeq + 1);
  byId('marks').onchange = ({target}) => {
    select(Number(target.value));
    target.selectedIndex = 0;
  };
  byId('seconds').onchange = () => {
    // The new period holds the list that is open, or else the end of the old one.
    const keptS = current().listTimeS() ?? current().fromS + current().seconds - 1;
    moveTo(keptS - keptS % byId('seconds').value);
  };
}
