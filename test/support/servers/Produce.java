// Arguments: the brokers and the topic. Each line of the input is a key, a tab and a value. The key names the codec.
import java.io.*;
import java.util.*;
import java.util.concurrent.Future;
import org.apache.kafka.clients.producer.*;
import org.apache.kafka.common.serialization.StringSerializer;

class Produce {
  public static void main(String[] args) throws Exception {
    var producers = new HashMap<String, Producer<String, String>>();
    var sent = new ArrayList<Future<RecordMetadata>>();
    for (var line : new BufferedReader(new InputStreamReader(System.in, "UTF-8")).lines().toList()) {
      var fields = line.split("\t", 2);
      var producer = producers.computeIfAbsent(fields[0], codec -> producerFor(args[0], codec));
      sent.add(producer.send(new ProducerRecord<>(args[1], fields[0], fields[1])));
    }
    for (var producer : producers.values()) producer.close();
    for (var result : sent) result.get();
  }

  /** Its batches are large, so that each has several blocks. */
  static Producer<String, String> producerFor(String brokers, String codec) {
    Map<String, Object> settings =
        Map.of("bootstrap.servers", brokers, "compression.type", codec, "batch.size", 500_000, "linger.ms", 10_000);
    return new KafkaProducer<>(settings, new StringSerializer(), new StringSerializer());
  }
}
