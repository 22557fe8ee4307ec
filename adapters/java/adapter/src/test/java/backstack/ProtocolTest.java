package backstack;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import backstack.Backstack.About;
import backstack.Backstack.ActivityEntry;
import backstack.Backstack.ComponentName;
import backstack.Backstack.Container;
import backstack.Backstack.Host;
import backstack.Backstack.Intent;
import backstack.Backstack.ProxyExtras;
import backstack.Backstack.Records;
import backstack.Backstack.Refused;
import backstack.Backstack.Stub;
import backstack.Backstack.TaskEntry;
import backstack.Backstack.Token;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** Lines are written with single quotes, and without the keys {@code id} and {@code now}. */
class ProtocolTest {
  private static final About ABOUT = new About("test", "1", 5, 0, 2000, List.of());
  private static final String RESET =
      "{'event':'reset','users':[0,1],'activities':[{'package':'p','name':'Main','enabled':true,'process':'p','actions':['OPEN']}]}";
  private static final String MAIN = "{'package':'p','name':'Main','flags':0}";
  private static final String WHO = "'activity':{'user':1,'record':1,'token':7,'task':3,'slot':0}";
  private static final Stub STUB = new Stub(2, true, 0);

  /** It overrides only what the first release had, and writes down what it hears. */
  private static class Listener extends Container<Object> {
    final List<Object> heard = new ArrayList<>();

    Listener(Host<Object> host) {
      super(host);
    }

    @Override
    public void startActivityLocked(
        int userId, Intent intent, Token resultTo, int requestCode, String callingPackage) {
      if (host.resolveActivity(userId, intent) == null) {
        throw new Refused("ActivityNotFound");
      }
      heard.add(requestCode);
    }

    @Override
    public void onActivityCreated(int userId, int taskId, Token token, Object record) {
      heard.add(taskId);
    }

    @Override
    public void onActivityResumed(int userId, Token token) {
      heard.add(token);
    }

    @Override
    public void onActivityDestroyed(int userId, Token token) {}

    @Override
    public void onFinishActivity(int userId, Token token, int resultCode) {
      heard.add(resultCode);
    }
  }

  private Listener latest;

  /** The subject's lines after its answer to {@link #RESET}, less each bare {@code done}. */
  private List<Object> converse(
      About about, Function<Host<Object>, Listener> factory, String... lines) {
    String input =
        (RESET + "\n" + String.join("\n", lines) + "\n")
            .replace("{'event'", "{'now':0,'id':1,'event'");
    ByteArrayOutputStream output = new ByteArrayOutputStream();
    Pipe pipe =
        new Pipe(new ByteArrayInputStream(input.replace('\'', '"').getBytes(UTF_8)), output);
    new Server<Object>(pipe, about, host -> latest = factory.apply(host)).run();
    List<Object> answers =
        new ArrayList<>(output.toString(UTF_8).lines().map(ProtocolTest::parse).toList());
    answers.removeAll(parsed("{'do':'done','id':1}"));
    return answers;
  }

  private static Object parse(String line) {
    byte[] bytes = (line + "\n").getBytes(UTF_8);
    return new JsonReader().read(bytes, 0, bytes.length - 1);
  }

  private static List<Object> parsed(String... lines) {
    return List.of(lines).stream().map(line -> parse(line.replace('\'', '"'))).toList();
  }

  @Test
  void aContainerOfTheFirstReleaseHearsWhatItDid() {
    List<Object> answers =
        converse(
            ABOUT,
            Listener::new,
            "{'event':'hello'}",
            "{'event':'start','user':1,"
                + WHO
                + ",'requestCode':4,'resultWho':'f','intents':["
                + MAIN
                + "]}",
            "{'event':'created'," + WHO + "}",
            "{'event':'finish'," + WHO + ",'resultCode':-1,'data':" + MAIN + "}",
            "{'event':'back'," + WHO + "}",
            "{'event':'screen','isOn':false}",
            "{'event':'of a later release'}");

    assertEquals(List.of(4, 3, -1, 0), latest.heard);
    assertEquals(
        parsed(
            "{'do':'done','id':1,'about':{'protocol':1,'name':'test','version':'1','slots':5,'extraStubs':0,'launchTimeout':2000,'features':[]}}"),
        answers);
  }

  @Test
  void aTokenIsTheSameObjectEachTime() {
    converse(
        ABOUT, Listener::new, "{'event':'resumed'," + WHO + "}", "{'event':'resumed'," + WHO + "}");
    assertSame(latest.heard.get(0), latest.heard.get(1));
  }

  @Test
  void anIntentGoesThroughWholeAndResultsCanBeLeftToTheHost() {
    String intent =
        "{'package':'p','name':'Main','flags':2147483648,'action':'a','data':'d:\\u0001\\\\é','type':'t',"
            + "'categories':['c','d'],'intentPackage':'p','extras':{'k':'v'}}";
    Function<Host<Object>, Listener> factory =
        given ->
            new Listener(given) {
              @Override
              public void startActivityLocked(
                  int user, Intent sent, Token from, String who, int code, String context) {
                StubIntent<Object> stub =
                    new StubIntent<>(STUB, 8, "A", "D", "T", new ProxyExtras<>(user, sent, this));
                host.startStubFrom(stub, from, who, code);
                host.startStubs(List.of(stub), null);
                host.postFinish(from);
                host.finish(from, -1, sent);
                host.deliverResult(from, who, code, 2, sent);
              }
            };
    String stub =
        "'stub':{'slot':2,'translucent':true,'variant':0},'flags':8,'action':'A','data':'D','type':'T','user':1,'record':1,'intent':"
            + intent;

    assertEquals(
        parsed(
            "{'do':'startStub'," + stub + ",'place':{'from':7},'requestCode':4,'resultWho':'f'}",
            "{'do':'startStubs','stubs':[{" + stub + "}]}",
            "{'do':'finish','token':7,'posted':true}",
            "{'do':'finish','token':7,'resultCode':-1,'data':" + intent + "}",
            "{'do':'deliverResult','token':7,'requestCode':4,'resultCode':2,'resultWho':'f','data':"
                + intent
                + "}"),
        converse(
            ABOUT,
            factory,
            "{'event':'start','user':1,"
                + WHO
                + ",'requestCode':4,'resultWho':'f','intents':["
                + intent
                + "]}"));
  }

  @Test
  void anUninstalledAppIsGoneForThatUserAlone() {
    Function<Host<Object>, Listener> factory =
        given ->
            new Listener(given) {
              @Override
              public void onAppForceStopped(int userId, String packageName) {
                heard.add(userId + packageName);
              }
            };
    String start =
        "{'event':'start','user':%d,'intents':[{'package':'','name':'','flags':0,'action':'OPEN'}]}";
    List<Object> answers =
        converse(
            ABOUT,
            factory,
            "{'event':'removeUser','user':1}",
            start.formatted(0),
            start.formatted(1),
            "{'event':'install','user':1,'package':'p'}",
            start.formatted(1));

    assertEquals(List.of("1p", -1, -1), latest.heard);
    assertEquals(parsed("{'do':'done','id':1,'refused':'ActivityNotFound'}"), answers);
  }

  @Test
  void tasksThatComeWithAnEventHoldUntilACommand() {
    Function<Host<Object>, Listener> factory =
        given ->
            new Listener(given) {
              @Override
              public void synchronizeTasks() {
                host.removeTask(host.getRecentTasks().tasks().get(0).id());
                heard.add(host.getRecentTasks().tasks().size());
              }

              @Override
              public Records<Object> records() {
                var caller =
                    new ActivityEntry<Object>(this, 0, null, new ComponentName("p", "Main"), "p");
                return new Records<>(
                    List.of(new TaskEntry<>(TaskEntry.UNKNOWN, 0, List.of())),
                    List.of(),
                    0,
                    List.of(caller),
                    List.of("x"));
              }
            };
    List<Object> answers =
        converse(
            ABOUT.saving(),
            factory,
            "[{'event':'idle','recentTasks':{'tasks':[{'id':3,'visible':true,'activities':1}],'cut':false}},{'event':'records'}]",
            "{'tasks':[],'cut':false}");

    assertEquals(List.of(0), latest.heard);
    assertEquals(
        parsed(
            "{'do':'removeTask','task':3}",
            "{'do':'recentTasks'}",
            "{'do':'done','id':1,'records':{'tasks':[{'user':0,'activities':[]}],'slots':[],'pendingLaunches':0,'brokenInvariants':['x'],"
                + "'inNoTask':[{'record':1,'slot':0,'callingActivity':['p','Main'],'callingPackage':'p'}]}}"),
        answers);
  }

  @Test
  void lanesFromOneSavedStateGoTheirOwnWays() {
    String finish = "{'event':'finish','lane':%d," + WHO + ",'resultCode':%d}";
    String fingerprint = "{'event':'fingerprint','lane':%d,'records':[],'tokens':[],'tasks':[]}";
    String restore = "{'event':'restore','lane':%d,'state':5}";
    List<Object> answers =
        converse(
            ABOUT.saving(),
            Listener::new,
            "{'event':'save','state':5}",
            restore.formatted(1),
            restore.formatted(2),
            finish.formatted(1, 10),
            finish.formatted(2, 20),
            finish.formatted(0, 10),
            fingerprint.formatted(1),
            fingerprint.formatted(2),
            fingerprint.formatted(0),
            "{'event':'release','states':[5]}",
            restore.formatted(1));

    assertEquals(answers.get(0), answers.get(2));
    assertNotEquals(answers.get(0), answers.get(1));
    assertEquals(List.of(10), latest.heard);
    assertTrue(
        ((Map<?, ?>) answers.get(3)).get("threw").toString().contains("there is no state 5"));
  }
}
