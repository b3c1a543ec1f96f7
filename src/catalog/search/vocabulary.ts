// Everyday words and the words that APIs use for them. Nouns are singular, and a phrase is written as one word.

/** What a request can ask for, and the verbs by which APIs offer it, each with how well it fits. */
export const ACTIONS = {
  list: "list:1 search:.45 query:.7 find:.7 scan:.6 all:.5 get:.6 describe:.6 retrieve:.5 read:.4 fetch:.5",
  get: "get:1 retrieve:1 read:1 fetch:1 describe:1 info:1 show:1 view:.8 head:.7 lookup:.7 find:.7 check:.6 list:.65",
  search: "search:1 find:1 lookup:1 query:1 list:.75 get:.6 retrieve:.6 read:.5 fetch:.6 scan:.6",
  create: "create:1 add:.9 insert:.9 new:.8 post:.7 put:.7 register:.7 upsert:.7 start:.6 set:.5",
  update: "update:1 patch:1 modify:1 edit:1 set:.9 put:.85 replace:.85 change:.9 upsert:.7 alter:.9",
  delete: "delete:1 del:1 remove:1 destroy:1 drop:.8 purge:.6 terminate:.6 revoke:.5 cancel:.5",
  send: "send:1 post:1 publish:.8 create:.75 put:.5",
  store: "upload:1 put:1 write:.9 save:.9 set:.7 insert:.7 create:.65",
  enable: "enable:1 activate:1 put:.8 set:.8 update:.7 create:.6 add:.6 patch:.6",
  disable: "disable:1 deactivate:1 delete:.65 del:.65 remove:.65 end:.7 update:.6 put:.6",
  stop: "cancel:1 stop:1 abort:1 terminate:.9 end:.8 close:.8 delete:.6 del:.6 update:.45",
  run: "run:1 start:1 execute:1 exec:1 invoke:1 trigger:1 dispatch:1 create:.9",
  // What a verb that is in no table most likely does.
  change: "create:.6 update:.65 patch:.65 put:.6 add:.6 set:.6",
};
export type Action = keyof typeof ACTIONS;

/** The verbs that open a request for each action. */
export const OPENERS: Record<Action, string> = {
  list: "list enumerate browse count howmany who which ls",
  get: `get show fetch read view see display retrieve describe inspect check download print grab load tail watch
    compare diff giveme tellme pullup lookat what whats when where how howmuch is are does did has have was were why whose`,
  search: "search find lookup lookfor locate query filter grep",
  create: `create add make new open raise file register setup signup provision generate insert spinup draft book
    build leave log record define issue submit place deploy init initiate onboard compose mint`,
  update: `update change edit modify set patch alter adjust fix correct amend rename move replace bump upgrade
    downgrade increase decrease mark configure resize extend reassign switch overwrite tweak`,
  delete: `delete del remove erase drop destroy kill getridof teardown wipe purge trash discard clear cleanup rm
    unsend takedown forget nuke dismiss`,
  send: "send post tell notify announce publish say reply broadcast text email mail dm ping share message emit",
  store: "upload put save store write push persist",
  enable: "enable turnon switchon activate allow permit",
  disable: "disable turnoff switchoff deactivate",
  stop: "cancel stop abort end halt terminate shutdown calloff close",
  run: "run start execute invoke trigger launch kickoff begin fire",
  change: "give grant bringback rollback",
};

/** Each line's words stand for one another. */
export const ALIKE = `
repo repository
org organization organisation
config configuration setting preference
env environment
app application
db database
dir directory folder
doc document
msg message
info information detail
auth authentication authorization
admin administrator
id identifier
spec specification
stat statistic metric analytic
param parameter argument
var variable
ref reference
cert certificate
cred credential
pkg package
lib library
dep dependency
func function fn
img image picture photo
vm instance machine server
addr address
acct account
txn tx transaction
attr attribute property field
col column
num number
sub subscription
perm permission
webhook hook
tag label tagging
user person member
email mail
link url permalink
channel conversation room
ticket issue
latest newest recent last
copy duplicate clone
cancel abort
remove delete
start begin
verify validate check
search find query lookup
reply response answer
job task
team group
row record item entry
bill invoice
reaction emoji
license licence
color colour
log logging
size length
status state health
version revision
backup snapshot
encrypt encryption
notification alert
meeting event appointment
sheet spreadsheet worksheet
location region
limit quota
price pricing cost`;

/** The words before the colon may mean any of those after it, and not the other way round. */
export const MEANS = `
pr mr mergerequest pullrequest: pull
ns: namespace
svc: service
cm: configmap
sa: serviceaccount
pv: persistentvolume
ci cicd pipeline: workflow action run build check
my me mine myself: authenticated current self me
whoami ami loggedin signedin: authenticated identity current me whoami self
dm directmessage: conversation message im
tell say announce notify ping chat: message
text: message sms
bug defect todo: issue
file: object blob content
attachment document report pdf csv video: file object blob
folder directory: prefix path
upload: put
download: get
someone somebody everyone everybody anyone colleague coworker teammate employee staff folk: user member
person: user member customer contact
client buyer shopper payer: customer
belong: member membership
access: permission collaborator acl policy grant
permission privilege: acl policy role access
login signin: auth session authenticate
logout signout: revoke session
password: credential secret
money fund cash: balance amount payment
moneyback reimburse repay: refund
pay purchase buy: payment charge order
payment: charge
charge: payment
card creditcard: paymentmethod source
chargeback: dispute
discount promo voucher: coupon promotion
plan tier: price subscription
recurring subscribe subscriber: subscription
unsubscribe: subscription cancel
receipt: invoice charge
withdraw withdrawal cashout: payout
sku merchandise: product
unpaid overdue outstanding pending: status due
star starred: stargazer star
diff difference differ: compare
approve approval: review
contribute: contributor
assign owner: assignee
react thumb like: reaction
thread: reply
comment: note
note remark: comment
history past previous older earlier: history version
latest recent: history
activity audit: event log
online away offline: presence
donotdisturb mute: dnd snooze
popup modal dialog: view dialog
workspace: team
company: organization team account
remove boot eject: kick
invite: invitation
remind: reminder
every everything everywhere across entire: all
many multiple several bulk: batch bulk many
exist existence: exist head
big large size metadata: head attribute metadata stat size
expire expiry retention ttl: expiration lifecycle ttl expire
crossorigin: cors
site: website
replica: scale
autoscale autoscaling: autoscaler autoscaling
nightly hourly daily periodic: cron schedule
schedule: cron
host machine server: node
container: pod
disk drive: volume disk
output: log
restart reboot: restart reboot
rerun retry: rerun retry
trigger manually: dispatch
undo revert rollback recover undelete bringback: restore revert rollback
reopen close resolve: update state
rename: update name
pause: suspend
suspend: pause
unpause continue: resume
ban: block
protect: protection
bind: binding
connect link: attach associate
disconnect unlink: detach disassociate
total: count
remaining allowance throttle: limit quota rate
consumption spend: usage
vulnerability cve: alert advisory security
snippet: gist
profile: user
avatar: photo image
phone: number call
ring dial: call
ask: request
prompt llm: completion chat response
vector embed: embedding
transcribe transcript: transcription
speak tts: speech
draw: image
enqueue: send queue
dequeue consume poll: receive
increment: incr
decrement: decr
sql: query
cpu processor: cpu processor
ram memory: mem
make: create
running: run`;
